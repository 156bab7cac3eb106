// The records that a core is opened with.
import { readFlag, readInteger, readIntegers, readReal, readReals } from './record';
import { Switches } from './switches';
import { MAX_SEGMENTS } from './syntax/constants';

/** The shape that all pictures of a frame share. */
export class Shape {
  readonly width: i32 = readInteger();
  readonly height: i32 = readInteger();
  readonly planeCount: i32 = readInteger();
  /** 1 for 4:2:0 and monochrome, 0 for 4:4:4. */
  readonly subsampling: i32 = readInteger();
  readonly bitDepth: i32 = readInteger();
  /** In luma samples. */
  readonly border: i32 = readInteger();
}

/** The addresses of what outlives a core. */
export class Places {
  /** Scratch for any one kernel call. */
  readonly work: i32 = readInteger();
  /** Scratch that the parts of a core share out among themselves. */
  readonly buffers: i32 = readInteger();
  /** The distributions of the tile that is being coded. */
  readonly cdfs: i32 = readInteger();
  /** A superblock's tokens, and the bytes that the arithmetic coder makes of them. */
  readonly tokens: i32 = readInteger();
  readonly bytes: i32 = readInteger();
  readonly plans: i32 = readInteger();
  /** The address of each inverse network, by four times the log2 of its length plus its kind. */
  readonly networks: i32 = readInteger();
  /** 16-bit tables: the rate of a symbol by its chance in 2048, and the steps by quantiser index. */
  readonly symbolRates: i32 = readInteger();
  readonly dcSteps: i32 = readInteger();
  readonly acSteps: i32 = readInteger();
  /** The tables of intra prediction, as its kernels take them. */
  readonly smoothWeights: i32 = readInteger();
  readonly derivatives: i32 = readInteger();
  readonly filterIntraTaps: i32 = readInteger();
}

/** What the headers say about the syntax of blocks. */
export class Tools {
  readonly baseQIndex: i32 = readInteger();
  /** -1 if superblocks have no quantisers of their own. */
  readonly deltaQLog2: i32 = readInteger();
  /** What is added to the quantiser index for chroma. */
  readonly chromaDelta: i32 = readInteger();
  /** The quantiser index of each segment, falling, or zeros if there are no segments. */
  readonly segmentQIndices: Int32Array = readIntegers(MAX_SEGMENTS);
  /** The address of the quantiser matrices, or 0: bytes, 32x32 and 32x16 for luma and then for chroma. */
  readonly matrices: i32 = readInteger();
  readonly screenContent: boolean = readFlag();
  readonly intraBlockCopy: boolean = readFlag();
  readonly txModeSelect: boolean = readFlag();
  readonly filterIntra: boolean = readFlag();
  readonly inter: boolean = readFlag();
  readonly compound: boolean = readFlag();
  readonly switchableFilter: boolean = readFlag();
  readonly switchableMotionMode: boolean = readFlag();
  /** The references of skip mode, or `NO_FRAME`. */
  readonly skipModeRef0: i32 = readInteger();
  readonly skipModeRef1: i32 = readInteger();
}

/** How much errors count at each frequency, where 1 is the highest along an axis. */
export class Sensitivity {
  /** The weight of the lowest frequencies. With 0, all weights are 1. */
  readonly peak: f64 = readReal();
  /** The share of that which the highest keep, and the frequency that is halfway between. */
  readonly floor: f64 = readReal();
  readonly knee: f64 = readReal();
}

/** How much an error counts: a sensitivity, times the importance of its place. */
export class Emphasis {
  readonly luma: Sensitivity = new Sensitivity();
  readonly chroma: Sensitivity = new Sensitivity();
  /** The address of a 32-bit float for each 8x8 samples, in rows as wide as the picture, or 0 if all are 1. */
  readonly importance: i32 = readInteger();
  /** If not 0, the core fills that with the visibility of errors, to the power of so many quarters. */
  readonly maskingQuarters: i32 = readInteger();
  /** The importance that suits each segment's quantiser. */
  readonly segmentImportances: Float64Array = readReals(MAX_SEGMENTS);
}

/** One frame to code. */
export class FrameSetup {
  readonly shape: Shape = new Shape();
  readonly places: Places = new Places();
  readonly tools: Tools = new Tools();
  readonly emphasis: Emphasis = new Emphasis();
  readonly switches: Switches = new Switches();
  /** The addresses of two pictures, and of the deblocking maps. */
  readonly source: i32 = readInteger();
  readonly recon: i32 = readInteger();
  readonly maps: i32 = readInteger();
}
