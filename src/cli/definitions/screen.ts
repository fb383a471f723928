import type { CommandDefinition } from '../definition.ts';

export const SCREEN: CommandDefinition = {
  name: '',
  summary: 'browse and tidy refs',
  description: 'Browse, search, delete and rename git refs, with undo.',
  options: [],
  examples: [],
  load: () => Promise.reject(new Error('the screen is not built yet')),
};
