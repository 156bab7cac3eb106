// These four were released under this name, and are now in the main entry too.
export { MatroskaMuxer, WebmMuxer } from './matroska/muxer';
export { MovMuxer, Mp4Muxer } from './mov/muxer';
