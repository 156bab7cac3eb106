// What the two entries share, which is all that belongs to no single container.
export { PcmDecoder } from './audio/pcm';
export { describeAv1, type Av1Description } from './av1/sequence-header';
export { decodeFrames, type DecodeOptions } from './frames';
export { toSource, type Input } from './io/input';
export { MemorySink, streamSink, type Sink } from './io/sink';
export { blobSource, bytesSource, streamSource, type Source } from './io/source';
export { urlSource } from './io/url';
export { displaySize } from './shape';
export type {
  AudioListeners,
  AudioTrack,
  Demuxer,
  MasteringDisplay,
  MediaDemuxer,
  MediaMuxer,
  Muxer,
  OpenOptions,
  OtherTrack,
  ReadOptions,
  Track,
  VideoConfig,
  VideoInit,
  VideoTrack,
} from './types';
export { WavMuxer } from './wav/muxer';
export { droppedFields, takesAudio, takesVideo, type OutputContainer, type TrackField } from './writing/outputs';
