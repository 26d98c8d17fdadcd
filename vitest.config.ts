import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [
    {
      name: 'cpp-as-text',
      transform: (code, id) => (/\.(h|cc)$/.test(id) ? `export default ${JSON.stringify(code)};` : undefined),
    },
  ],
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed-properties.ts'],
    // No test asserts on time; this only ends a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
