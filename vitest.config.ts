import { defineConfig } from 'vitest/config';
import { NATIVE_ENGINE, nativeEngine } from './test/support/native-engine.js';

export default defineConfig({
  plugins: [
    nativeEngine(),
    {
      name: 'cpp-as-text',
      transform: (code, id) => (/\.(h|cc)$/.test(id) ? `export default ${JSON.stringify(code)};` : undefined),
    },
  ],
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed-properties.ts'],
    server: { deps: { external: [NATIVE_ENGINE] } },
    // Vitest would leave one core idle, which is half of a small machine.
    maxWorkers: '100%',
    // No test asserts on time; this only ends a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
