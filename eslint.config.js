export { default } from './tooling/presets/eslint.config.js';
