export type { AudioConfig, AudioDecoder, AudioSamples, SampleFormat } from './audio';
export type {
  AsyncDecoder,
  AsyncEncoder,
  Decoder,
  DecoderOptions,
  EncodeOptions,
  Encoder,
  EncoderOptions,
  Packet,
  PacketInput,
  Preset,
  Rational,
  ThreadedDecoderOptions,
} from './codec';
export { convertFrame, hasAlpha, type ConversionTarget } from './color/convert';
export type { AsyncAudioDecoder, AudioCodec, VideoCodec, VideoDecoderSetup } from './descriptor';
export {
  checkChoice,
  checkFrame,
  checkInteger,
  checkRange,
  resolveEncoderOptions,
  type EncoderSettings,
  type EncoderTraits,
} from './encoder-settings';
export { CodecError, invalidData, invalidOption, unsupported, type ErrorCode } from './errors';
export { chromaShifts, cloneFrame, createFrame, packedSize, packFrame, planeSizes } from './frame';
export type { ColorSpace, Frame, FrameInit, PictureLayout, PixelFormat } from './frame';
export { Heap, sharedHeapParts, simdAvailable, type HeapPart } from './heap';
export { checkPacketSize, checkPictureSize, type Limits } from './limits';
export { copyPlane, type Plane, type Samples } from './plane';
export type { Services } from './pool/host';
export { WorkerPool, type Remote, type WorkerPoolOptions, type WorkerPort } from './pool/pool';
export { moved, type Service } from './pool/protocol';
export type { BandReport, BlockReport, FrameReport, MotionVector } from './report';
export { reframe, resizeFrame } from './resize';
export { scaleFrame } from './scale/scale';
