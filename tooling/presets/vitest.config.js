import { resolve } from 'node:path';

export default {
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: [resolve(import.meta.dirname, '../testkit/src/set-up.ts')],
    // Generous, because no test measures time: this only turns a hang into a failure.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Node loads built packages itself; through Vite's module runner they are several times slower.
    server: { deps: { external: [/\/dist\//] } },
  },
};
