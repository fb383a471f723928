import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    env: mode === 'long' ? { REFS_TUI_TEST_SCALE: '20' } : {},
    include: ['test/**/*.test.ts'],
    // Tests spend much of their time waiting for git, so every core gets a worker.
    maxWorkers: '100%',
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
