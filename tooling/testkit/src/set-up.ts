// Vitest runs this before every test file of every package.
import { afterAll, afterEach } from 'vitest';
import { expectNoFallback, watchWasm } from './wasm-watch';

watchWasm();
afterEach(expectNoFallback);
afterAll(expectNoFallback);
