import type { CommandDefinition } from '../definition.ts';
import { MAINTENANCE_COMMANDS } from './maintenance.ts';
import { PLUMBING_COMMANDS } from './plumbing.ts';

/** Every command, in the order that help lists them. */
export const COMMANDS: readonly CommandDefinition[] = [
  ...PLUMBING_COMMANDS,
  ...MAINTENANCE_COMMANDS,
];
