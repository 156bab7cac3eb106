export { useArena } from '@x/presets/kernels/runtime';
export { halvedAndDoubled, narrowed, overridden, rounded, sugared, third } from './portable/sample';
