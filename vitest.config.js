import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    // Two workers that keep their modules: loading the compiler costs more than most tests do.
    maxWorkers: 2,
    isolate: false,
    // Tests start Node thousands of times, and extra certificates double the time that takes.
    env: { NODE_EXTRA_CA_CERTS: '' },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
