import { describe } from 'vitest';
import { describeConfig } from './contract/config.ts';
import { describeDiscovery } from './contract/discovery.ts';
import { describeObjects } from './contract/objects.ts';
import { describePacks } from './contract/packs.ts';
import { describeReadingRefs } from './contract/reading-refs.ts';
import { describeWorktrees } from './contract/worktrees.ts';
import { describeWritingRefs } from './contract/writing-refs.ts';
import { canUse, opener } from './support.ts';

for (const backend of ['git', 'isomorphic-git']) {
  describe.runIf(canUse(backend))(`the ${backend} backend`, () => {
    const open = opener(backend);

    describe('discovery', () => describeDiscovery(open));
    describe('config', () => describeConfig(open));
    describe('reading refs', () => describeReadingRefs(open));
    describe('worktrees', () => describeWorktrees(open));
    describe('writing refs', () => describeWritingRefs(open, backend));
    describe('objects', () => describeObjects(open));
    describe('packs', () => describePacks(open));
  });
}
