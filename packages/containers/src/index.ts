export { MemorySink, streamSink, type Sink } from './io/sink';
export { blobSource, bytesSource, streamSource, urlSource, type Source } from './io/source';
export { openDemuxer, type OpenOptions } from './open';
export type * from './types';
export { AviMuxer } from './avi/muxer';
export { Y4mMuxer } from './y4m/muxer';
export { RealMediaMuxer } from './realmedia/muxer';
