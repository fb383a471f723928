import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/build-program.ts'],
    setupFiles: ['test/support/isolate.ts'],
    // Tests start real processes. The limit only ends a hang; no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
