import type { CommandDefinition } from '../definition.ts';

export const PLUMBING_COMMANDS: readonly CommandDefinition[] = [];
