export { MemorySink, streamSink, type Sink } from './io/sink';
export { blobSource, bytesSource, streamSource, urlSource, type Source } from './io/source';
export { openDemuxer, type OpenOptions } from './open';
export type * from './types';
