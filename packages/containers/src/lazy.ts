export * from './common';
export { openDemuxer } from './open-lazily';
