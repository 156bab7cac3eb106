export * from './common';
export { openDemuxer } from './open-lazily';
export { loadMuxer, type MuxerClass } from './writing/load';
