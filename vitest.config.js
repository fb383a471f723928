import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** React's development build is far slower, so its warnings are left to the long run. */
const SHORT_RUN = { NODE_ENV: 'production' };
const LONG_RUN = { REFS_TUI_TEST_SCALE: '20' };

/** Starting a git copies the worker's page tables, which huge pages keep small. Only glibc reads it. */
const CHEAP_FORKS = { GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1' };

export default defineConfig(({ mode }) => ({
  oxc: { jsx: { development: false } },
  test: {
    env: { ...CHEAP_FORKS, ...(mode === 'long' ? LONG_RUN : SHORT_RUN) },
    include: ['test/**/*.test.ts'],
    // The extra worker keeps the cores busy while another waits for a timer or a lock.
    maxWorkers: availableParallelism() + 1,
    // A worker loads the sources once for all its files, so a test must undo what it does to the
    // process. Transformed sources are kept between runs.
    isolate: false,
    unstubEnvs: true,
    experimental: { fsModuleCache: true },
    globalSetup: ['test/support/scratch.ts'],
    setupFiles: ['test/support/isolate.ts'],
    // Tests start real processes. The limit only ends a hang; no test measures time.
    testTimeout: mode === 'long' ? 7_200_000 : 300_000,
    hookTimeout: 120_000,
  },
}));
