// The tools for writing a codec. The main entry also has those that its first release had.
export { checkChoice, checkFrame, checkInteger, checkRange, resolveEncoderOptions } from './encoder-settings';
export type { EncoderSettings, EncoderTraits } from './encoder-settings';
export { invalidData, invalidOption, unsupported } from './errors';
export { Heap, sharedHeapParts, type HeapPart } from './heap';
export { checkPacketSize, checkPictureSize } from './limits';
export { Lifecycle, type LifecycleOptions } from './pool/lifecycle';
export { moved } from './pool/protocol';
