export { CONTENTS, paint, type Content, type Picture } from './content';
export { expectedMd5s, frameMd5, md5 } from './hash';
export { mutate } from './mutate';
export { findChromium, findProgram, missing, shared } from './needs';
export { run, scratchFolder } from './programs';
export { Random } from './random';
export { expectTwinsAgree } from './twins';
export { expectNoFallback, onPath } from './wasm-watch';
