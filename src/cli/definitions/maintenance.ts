import type { CommandDefinition } from '../definition.ts';

export const MAINTENANCE_COMMANDS: readonly CommandDefinition[] = [];
