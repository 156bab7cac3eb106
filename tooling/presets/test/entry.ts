export { useArena } from '@x/presets/kernels/runtime';
export { halvedAndDoubled, narrowed, overridden, rounded, third } from './portable/sample';
