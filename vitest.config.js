export { default } from './tooling/presets/vitest.config.js';
