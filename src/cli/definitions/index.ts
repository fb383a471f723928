import type { CommandDefinition } from '../definition.ts';
import { CHANGE_COMMANDS } from './changes.ts';
import { MAINTENANCE_COMMANDS } from './maintenance.ts';
import { PLUMBING_COMMANDS } from './plumbing.ts';
import { LOOKING_COMMANDS } from './screen.ts';
import { COMPLETION } from './shell.ts';

/** Every command, in the order that help lists them. */
export const COMMANDS: readonly CommandDefinition[] = [
  ...LOOKING_COMMANDS,
  ...CHANGE_COMMANDS,
  ...PLUMBING_COMMANDS,
  ...MAINTENANCE_COMMANDS,
  COMPLETION,
];
