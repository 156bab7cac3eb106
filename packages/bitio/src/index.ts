export { BitReader } from './bit-reader';
export { BitWriter } from './bit-writer';
export { ByteReader } from './byte-reader';
export { ByteWriter } from './byte-writer';
export { readExpGolomb, writeExpGolomb } from './exp-golomb';
export { readLeb128, writeLeb128 } from './leb128';
export { buildPrefixTable, lookUpPrefix, prefixCodes } from './prefix-code';
export { AdaptiveRice, foldSign, type BitSink, type BitSource } from './rice';
export { readVli, vliLength, writeVli } from './vli';
