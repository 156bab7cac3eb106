import type { ColorSpace, Frame, PixelFormat } from './frame';
import type { Limits } from './limits';

/** An exact ratio, such as 30000/1001 frames a second. */
export interface Rational {
  numerator: number;
  denominator: number;
}

/** One coded frame of video or sound (in AV1, one temporal unit). */
export interface Packet {
  data: Uint8Array;
  /** Whether decoding can start here. */
  key: boolean;
  /** Presentation time in microseconds. */
  timestamp: number;
  /** In microseconds; 0 if unknown. */
  duration: number;
  /** Later frames need it decoded, but an edit has cut it out, so it is not shown. */
  discard?: boolean;
}

/** What a decoder needs of a packet. */
export type PacketInput = Pick<Packet, 'data'> & Partial<Packet>;

/** What every decoder takes. A container's video track fits as it is. */
export interface DecoderOptions {
  /** The picture size, for formats that leave it to the container. */
  width?: number;
  height?: number;
  /** The codec's setup, for formats that leave it to the container. */
  description?: Uint8Array;
  /** `false` runs the plain TypeScript path; otherwise SIMD is used where it is available. */
  simd?: boolean;
  /** Attach a `report` of the block decisions to each frame. */
  inspect?: boolean;
  /** Hand out views of the decoder's own memory, valid until its next call, instead of copies. */
  reuseFrames?: boolean;
  limits?: Limits;
}

/**
 * Packets in decoding order go in; frames in display order come out.
 *
 * A packet that cannot be decoded throws a `CodecError` that names it, and so does each packet that depends on it.
 * The decoder stays usable and resumes at the next key frame. A frame's size may differ from the one before.
 */
export interface Decoder {
  /** Returns none, one or several frames. The packet's bytes are not kept. */
  decode(packet: PacketInput): Frame[];
  /** Returns the frames still held for reordering. */
  flush(): Frame[];
  /** Forgets all frames, as after a seek. */
  reset(): void;
}

/** How much time an encoder spends on a smaller file. */
export type Preset = 'fast' | 'balanced' | 'best';

/** What every encoder takes. A frame fits as it is. */
export interface EncoderOptions {
  width: number;
  height: number;
  /** The format of the frames to come; each codec has its own default. */
  format?: PixelFormat;
  /** 8 by default. */
  bitDepth?: number;
  colorSpace?: ColorSpace;
  /** 25 by default. It turns `bitrate` into bits a frame. */
  frameRate?: number | Rational;
  /** 0 to 100, giving about the same PSNR in every codec; 60 by default. */
  quality?: number;
  /** The format's own quantiser, instead of `quality`. */
  qp?: number;
  /** Bits a second, instead of `quality`. */
  bitrate?: number;
  /** The bit rate that AV1's level allows for; `bitrate` by default. Parts that are to be joined take the highest of theirs. */
  levelBitrate?: number;
  /**
   * With `quality` or `bitrate`: the bits a second of a link that is to carry the stream through a buffer of one second.
   * A frame that would overrun it is coded again more coarsely, so encoding uses one thread.
   */
  maxBitrate?: number;
  /** Keep every sample, in the formats that can. */
  lossless?: boolean;
  /** `balanced` by default. */
  preset?: Preset;
  /** The most frames from one key frame to the next; 240 by default. */
  keyInterval?: number;
  /** Start a key frame where the scene changes; on by default. */
  sceneCuts?: boolean;
  /** No look-ahead or reordering: each frame's packet is returned by the call that takes it. */
  lowDelay?: boolean;
  /** `false` runs the plain TypeScript path. The output is the same. */
  simd?: boolean;
  limits?: Limits;
  /** Receives, in display order, the frames that a decoder will show. */
  onReconstruction?: (frame: Frame) => void;
}

/** What an encoder takes beside one frame. */
export interface EncodeOptions {
  /** Make this frame a key frame. The key interval counts anew from it. */
  keyFrame?: boolean;
}

/** Frames in display order go in; packets in decoding order come out, with their frames' timestamps. */
export interface Encoder {
  /** Returns none, one or several packets. The frame's samples are not kept. */
  encode(frame: Frame, options?: EncodeOptions): Packet[];
  /** Returns the remaining packets. A frame that follows starts with a key frame. */
  flush(): Packet[];
}

/** What an {@link AsyncDecoder} takes besides. */
export interface ThreadedDecoderOptions {
  /**
   * Share memory with the workers where there is `SharedArrayBuffer`, which spares copies. With `reuseFrames`, frames are
   * then views of shared memory, which `ImageData` and some other web APIs refuse.
   */
  sharedMemory?: boolean;
}

/** A {@link Decoder} that works on a `WorkerPool`. Await each call before the next. */
export interface AsyncDecoder {
  /** An error may come a few packets late; its `frame` says which packet failed. */
  decode(packet: PacketInput): Promise<Frame[]>;
  /**
   * Returns the remaining frames. It stops short before a damaged packet, for which the next call throws, and with
   * `reuseFrames` where a frame would overwrite another. In those cases, call it until it returns none.
   */
  flush(): Promise<Frame[]>;
  /** Frees what it holds in the workers. A later call may fail as `invalid-option`. */
  close(): void;
}

/** An {@link Encoder} that works on a `WorkerPool`, with the same output. Await each call before the next. */
export interface AsyncEncoder {
  encode(frame: Frame, options?: EncodeOptions): Promise<Packet[]>;
  flush(): Promise<Packet[]>;
  /** Frees what it holds in the workers. A later call may fail as `invalid-option`. */
  close(): void;
}
