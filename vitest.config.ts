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
    // Vitest would leave one core idle, which is half of a small machine.
    maxWorkers: '100%',
    // No test asserts on time; this only ends a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
