// Builds dist/x-video.js and the files beside it, which need no bundler and no other package.
import { notices } from '@x/presets/notices';
import { fileURLToPath } from 'node:url';

export default {
  plugins: [notices().emit],
  base: './',
  logLevel: 'warn',
  resolve: { alias: { '../spawn': fileURLToPath(new URL('src/spawn-anywhere.ts', import.meta.url)) } },
  build: {
    target: 'es2022',
    emptyOutDir: false,
    modulePreload: false,
    chunkSizeWarningLimit: 1000,
    rolldownOptions: {
      input: { 'x-video': 'src/index.ts', 'x-video-worker': 'src/worker.ts' },
      preserveEntrySignatures: 'allow-extension',
      output: { entryFileNames: '[name].js', chunkFileNames: 'x-video-[name]-[hash].js' },
      checks: { pluginTimings: false },
    },
  },
};
