// What the element does in its worker, for players with a face of their own.
export { browserCodecs } from './browser-codecs';
export { drawnFrame } from './drawn-frame';
export { entryPoint } from './entry-point';
export { SoundReader } from './sound-reader';
