import { notices } from '@x/presets/notices';

const { emit, collect } = notices();

export default {
  plugins: [emit],
  // Relative addresses, so that the page works under any path.
  base: './',
  logLevel: 'warn',
  worker: { format: 'es', plugins: () => [collect], rolldownOptions: { checks: { pluginTimings: false } } },
  build: {
    target: 'es2022',
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    rolldownOptions: { checks: { pluginTimings: false } },
  },
};
