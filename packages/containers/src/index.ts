export { IvfMuxer, ObuMuxer } from './av1/muxers';
export { AviMuxer } from './avi/muxer';
export { BmpMuxer } from './bmp/muxer';
export * from './common';
export { MatroskaMuxer, WebmMuxer } from './matroska/muxer';
export { MovMuxer, Mp4Muxer } from './mov/muxer';
export { openDemuxer } from './open';
export { RealMediaMuxer } from './realmedia/muxer';
export { Y4mMuxer } from './y4m/muxer';
