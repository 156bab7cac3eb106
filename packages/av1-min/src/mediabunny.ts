import {
  convertFrame,
  createFrame,
  type ColorSpace,
  type EncoderOptions,
  type Frame,
  type Packet,
  type PixelFormat,
  type Plane,
} from '@x/core';
import { unsupported } from '@x/core/kit';
import { CustomVideoEncoder, EncodedPacket, registerEncoder, type VideoSample } from 'mediabunny';
import { Av1Encoder } from './encoder';

/** What mediabunny's configuration has no word for. `quality` goes before its bitrate. */
export type MediabunnyOptions = Pick<EncoderOptions, 'preset' | 'quality' | 'simd'>;

/** The OBU that starts each of our packets, and that MP4 and Matroska leave out. */
const TEMPORAL_DELIMITER_BYTES = 2;

/** mediabunny writes av1C from the codec string, whose short form stands for 4:2:0. The colours are left unspecified. */
const SAMPLING_FIELDS: Partial<Record<PixelFormat, string>> = { I444: '.0.000.02.02.02.0', I400: '.1.110.02.02.02.0' };

function colorSpaceOf({ colorSpace }: VideoSample): ColorSpace {
  return Object.fromEntries(
    Object.entries(colorSpace.toJSON()).filter(([, value]) => value !== null && value !== undefined),
  );
}

function rgbaFrame(sample: VideoSample, bytes: Uint8Array): Frame {
  const {
    format,
    visibleRect: { width, height },
  } = sample;
  for (let at = 0; format?.startsWith('BGR') && at < bytes.length; at += 4)
    [bytes[at], bytes[at + 2]] = [bytes[at + 2], bytes[at]];
  // A frame without a format has been converted to sRGB.
  const { primaries = 'bt709', transfer = 'iec61966-2-1' } = format ? colorSpaceOf(sample) : {};
  return createFrame({ width, height, format: 'RGBA', colorSpace: { primaries, transfer } }, bytes);
}

/** One of the two chroma planes that NV12 interleaves. */
function deinterleaved(pairs: Plane['data'], like: Plane, first: number): Plane {
  return { ...like, data: Uint8Array.from(like.data, (_, i) => pairs[2 * i + first]) };
}

async function toFrame(sample: VideoSample): Promise<Frame> {
  const { width, height } = sample.visibleRect;
  const [, planar, bitDepth = 8] = /^(I4\d\d|NV12)A?(?:P(\d+))?$/.exec(sample.format ?? '') ?? [];
  // A frame that lives on the graphics card has no format until it is asked for one.
  const wanted = sample.format ? {} : { format: 'RGBA' as const };
  const bytes = new Uint8Array(sample.allocationSize(wanted));
  await sample.copyTo(bytes, wanted);
  if (!planar) return rgbaFrame(sample, bytes);
  const format = planar === 'NV12' ? 'I420' : (planar as PixelFormat);
  const frame = createFrame({ width, height, format, bitDepth: +bitDepth, colorSpace: colorSpaceOf(sample) }, bytes);
  if (planar !== 'NV12') return frame;
  const [luma, chroma] = frame.planes;
  const pairs = bytes.subarray(width * height);
  return { ...frame, planes: [luma, deinterleaved(pairs, chroma, 0), deinterleaved(pairs, chroma, 1)] };
}

/** The layout that a codec string such as `av01.0.04M.08` asks for, if it is one that we encode. */
function layoutOf(codec: string): { format: PixelFormat; bitDepth: number } | undefined {
  const [, profile, bitDepth, grey] = /^av01\.([01])\.\d\d[MH]\.(08|10)(\.1)?/.exec(codec) ?? [];
  return profile ? { format: profile === '1' ? 'I444' : grey ? 'I400' : 'I420', bitDepth: +bitDepth } : undefined;
}

/**
 * Has mediabunny encode AV1 with this package, also where there is no WebCodecs, as in Node. Call it once, before
 * encoding. It works on the calling thread, and does not keep alpha.
 */
export function registerAv1Encoder(options: MediabunnyOptions = {}): void {
  class Encoder extends CustomVideoEncoder {
    private encoder: Av1Encoder | undefined;
    private colorSpace: ColorSpace | undefined;
    private described = false;

    static override supports(codec: string, config: VideoEncoderConfig): boolean {
      return codec === 'av1' && layoutOf(config.codec) !== undefined && config.alpha !== 'keep';
    }

    /** The encoder waits for the first frame, which says what the colours mean. */
    init(): void {}

    async encode(
      sample: VideoSample,
      { keyFrame, av1 }: VideoEncoderEncodeOptions & { av1?: { quantizer?: number } },
    ): Promise<void> {
      const { codec, bitrate, framerate: frameRate, latencyMode } = this.config;
      const layout = layoutOf(codec);
      if (!layout) throw unsupported(`${codec} is not encoded`);
      const frame = convertFrame(await toFrame(sample), { ...layout, colorSpace: this.colorSpace, simd: options.simd });
      this.colorSpace ??= frame.colorSpace;
      const rate = av1?.quantizer === undefined ? { bitrate } : { qp: Math.max(1, av1.quantizer) };
      this.encoder ??= new Av1Encoder({
        ...frame,
        ...(options.quality === undefined && rate),
        ...options,
        frameRate: frameRate ?? (sample.duration > 0 ? 1 / sample.duration : undefined),
        lowDelay: latencyMode === 'realtime',
      });
      const timing = { timestamp: sample.microsecondTimestamp, duration: sample.microsecondDuration };
      this.emit(this.encoder.encode({ ...frame, ...timing }, { keyFrame }));
    }

    flush(): void {
      this.emit(this.encoder?.flush() ?? []);
    }

    close(): void {
      this.encoder = undefined;
    }

    private emit(packets: Packet[]): void {
      const { width: codedWidth, height: codedHeight, displayWidth, displayHeight } = this.config;
      const shape = { codedWidth, codedHeight, displayAspectWidth: displayWidth, displayAspectHeight: displayHeight };
      const { codecString = '', description } = this.encoder ?? {};
      const codec = codecString + (SAMPLING_FIELDS[layoutOf(this.config.codec)?.format ?? 'I420'] ?? '');
      const decoderConfig = { codec, description, ...shape, colorSpace: this.colorSpace as VideoColorSpaceInit };
      for (const { data, key, timestamp, duration } of packets) {
        const bytes = data.subarray(TEMPORAL_DELIMITER_BYTES);
        const packet = new EncodedPacket(bytes, key ? 'key' : 'delta', timestamp / 1e6, duration / 1e6);
        this.onPacket(packet, this.described ? undefined : { decoderConfig });
        this.described = true;
      }
    }
  }
  registerEncoder(Encoder);
}
