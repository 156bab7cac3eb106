// The tools for writing a codec. The main entry has them too, since its first release did.
export { checkChoice, checkFrame, checkInteger, checkRange, resolveEncoderOptions } from './encoder-settings';
export type { EncoderSettings, EncoderTraits } from './encoder-settings';
export { invalidData, invalidOption, unsupported } from './errors';
export { Heap, sharedHeapParts, type HeapPart } from './heap';
export { checkPacketSize, checkPictureSize } from './limits';
export { moved } from './pool/protocol';
