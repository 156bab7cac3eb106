export { IvfMuxer } from './av1/ivf';
export { ObuMuxer } from './av1/section5';
export { AviMuxer } from './avi/muxer';
export { BmpMuxer } from './bmp/muxer';
export * from './common';
export { openDemuxer } from './open';
export { RealMediaMuxer } from './realmedia/muxer';
export { Y4mMuxer } from './y4m/muxer';
