import { CodecError, createFrame, invalidData, invalidOption, unsupported } from '@x/core';
import type { AsyncDecoder, Decoder, Frame, Packet } from '@x/core';
import { concealsLoss } from './codec-tags';
import { reportDamage } from './damage';
import { frameIndex, frameTime } from './time';
import type { AudioListeners, Demuxer, VideoTrack } from './types';

/** How {@link decodeFrames} reads. */
export interface DecodeOptions extends AudioListeners {
  /** The first frame wanted, counted from 0 in display order. Decoding starts at the key frame before it. */
  frame?: number;
  /** Instead of `frame`, a time in microseconds. It is quicker in most containers, where frames must be counted one by one. */
  time?: number;
  /** @deprecated Use `frame`, which means the same. */
  start?: number;
  /**
   * Told of each lost frame and damaged stretch. Without it, damage is thrown. `frame` is counted from the file's start,
   * and after a seek by `time` it is estimated from the frame rate.
   */
  onDamage?: (error: CodecError) => void;
  /** Let each frame of `raw` video overwrite the one before, as a decoder's option of this name does. */
  reuseFrames?: boolean;
}

/** More frames than any of our codecs shows out of order. */
const REORDERING = 32;
const ignore = (): void => undefined;

/** AVI and Y4M have no timestamps: a packet's time stands for its place in the file. */
function timedByPlace({ container }: Demuxer): boolean {
  return container === 'avi' || container === 'y4m';
}

function rawDecoder({ width, height, format = 'I420', bitDepth, colorSpace }: VideoTrack): Decoder {
  let last: Uint8Array | undefined;
  return {
    decode({ data, timestamp, duration }) {
      if (data.length > 0) last = data;
      return last ? [createFrame({ width, height, format, bitDepth, colorSpace, timestamp, duration }, last)] : [];
    },
    flush: () => [],
    reset: () => (last = undefined),
  };
}

/** Where to begin for frame `start`: its time, and the time and number of a packet from which it can be decoded. */
async function locate(
  demuxer: Demuxer,
  video: VideoTrack,
  options: DecodeOptions,
): Promise<{ time: number; seek: number; packet: number }> {
  const start = options.frame ?? options.start ?? frameIndex(options.time ?? 0, video.frameRate);
  if (options.time && !timedByPlace(demuxer)) return { time: options.time, seek: options.time, packet: start };
  if (timedByPlace(demuxer) || start === 0) {
    // B frames come after the key frame that they precede, so their place does not tell which key frame they need.
    const margin = video.codec === 'rv60' ? REORDERING : 0;
    const time = start === 0 ? -Infinity : frameTime(start, video.frameRate);
    return { time, seek: frameTime(Math.max(0, start - margin), video.frameRate), packet: 0 };
  }
  // Frame rates may vary, so frames are counted; only the latest few are remembered.
  const recent: { timestamp: number; key: boolean; number: number }[] = [];
  let key = { timestamp: 0, number: 0 };
  let [read, shown] = [0, 0];
  const show = (): number => {
    const frame = recent.sort((a, b) => b.timestamp - a.timestamp).pop();
    if (frame?.key) key = frame;
    shown++;
    return frame?.timestamp ?? Infinity;
  };
  let time = Infinity;
  for await (const { timestamp, key, discard } of demuxer.packets({ onDamage: ignore })) {
    if (!discard && recent.push({ timestamp, key, number: read++ }) > REORDERING) time = show();
    if (shown > start) break;
  }
  while (shown <= start && recent.length > 0) time = show();
  return { time: shown > start ? time : Infinity, seek: key.timestamp, packet: key.number };
}

/** Feeds a decoder, and keeps the books on which packet is which frame. */
class Feeder {
  /** The number in the file of the next packet, and of the one that the decoder counts as its first. */
  next = 0;
  private origin: number | undefined;
  private awaitingKey = false;
  private decodedAny = false;
  /** Times to hand out in the order in which frames appear, if the container has none of its own. */
  private readonly places: Pick<Packet, 'timestamp' | 'duration'>[] = [];

  /** For each time of an edited track, whether the packets with it are cut out. Two edits can share a time. */
  private readonly cut = new Map<number, boolean[]>();

  constructor(
    private readonly decoder: Decoder | AsyncDecoder,
    private readonly byPlace: boolean,
    private readonly report: (error: CodecError) => void,
  ) {}

  async decode(packet: Packet): Promise<Frame[]> {
    const frame = this.next++;
    if ((this.awaitingKey &&= !packet.key)) {
      this.report(invalidData('it depends on a frame that is missing or damaged').inFrame(frame));
      return [];
    }
    this.origin ??= frame;
    if (packet.discard !== undefined)
      this.cut.set(packet.timestamp, [...(this.cut.get(packet.timestamp) ?? []), packet.discard]);
    if (this.byPlace) this.places.push({ timestamp: packet.timestamp, duration: packet.duration });
    return (await this.collect(() => this.decoder.decode(packet))) ?? [];
  }

  async *flush(): AsyncGenerator<Frame[]> {
    for (let frames; (frames = await this.collect(() => this.decoder.flush()))?.length !== 0;) yield frames ?? [];
  }

  /** Call it, after a flush, when packets were lost, which the decoder could not tell by itself. */
  restart(): void {
    this.places.length = 0;
    if ('reset' in this.decoder) {
      this.decoder.reset();
      this.origin = undefined;
    } else {
      this.awaitingKey = true;
    }
  }

  /** Returns undefined for a lost frame. */
  private async collect(call: () => Frame[] | Promise<Frame[]>): Promise<Frame[] | undefined> {
    let frames: Frame[];
    try {
      frames = await call();
      this.decodedAny ||= frames.length > 0;
    } catch (error) {
      // A limit met at once is the file's nature, not damage, and would be met by every packet.
      if (!(error instanceof CodecError) || (error.code === 'limit-exceeded' && !this.decodedAny)) throw error;
      // Before the first picture, what fails are B frames that would have been shown first.
      if (this.decodedAny) this.places.pop();
      else this.places.shift();
      this.report(new CodecError(error.code, error.reason, { frame: (this.origin ?? 0) + (error.frame ?? 0) }));
      return undefined;
    }
    return frames.map((frame) => ({ ...frame, ...this.places.shift() }));
  }

  /** Whether a frame that has come out is one that an edit cuts. Ask once for each. */
  isCut({ timestamp }: Frame): boolean {
    const flags = this.cut.get(timestamp);
    if (flags?.length === 1) this.cut.delete(timestamp);
    return flags?.shift() ?? false;
  }
}

/**
 * The frames of a file's video in display order, with the container's timing and colour space. `decoder` must be new or
 * reset; `raw` video needs none. Damage costs only the frames up to the next key frame, and in RV40 and RV30 only those
 * that are lost. Frames come as they are coded: the track's crop, rotation and flip are the caller's to apply.
 */
export async function* decodeFrames(
  demuxer: Demuxer,
  decoder?: Decoder | AsyncDecoder,
  options: DecodeOptions = {},
): AsyncGenerator<Frame, void> {
  const { video } = demuxer;
  if (!video) throw unsupported('there is no video stream');
  if (!decoder && video.codec !== 'raw') throw invalidOption(`${video.codec} video needs a decoder`);
  const { time, seek, packet: first } = await locate(demuxer, video, options);
  if (time === Infinity) return;
  const byPlace = timedByPlace(demuxer);
  // Frames before the first one wanted may lean on a key frame that was skipped; that is no damage.
  let leadIn = false;
  let shown = first;
  const { colorSpace } = video;
  const feeder = new Feeder(
    decoder ?? rawDecoder(video),
    byPlace,
    (error) => void (leadIn || reportDamage(options, error)),
  );
  function* wanted(frames: Frame[]): Generator<Frame> {
    for (const frame of frames) {
      const number = shown++;
      if (feeder.isCut(frame) || frame.timestamp < time) continue;
      if (frame.concealed) reportDamage(options, invalidData(frame.concealed).inFrame(number));
      yield { ...frame, colorSpace: { ...colorSpace, ...frame.colorSpace } };
    }
  }

  const damage: CodecError[] = [];
  const tell = (): void => damage.splice(0).forEach((error) => reportDamage(options, error.inFrame(feeder.next)));
  const { onAudio, onAudioDamage } = options;
  // A demuxer of the caller's own may know only `start`.
  const packets = demuxer.packets({
    time: seek,
    start: seek,
    reusePackets: !decoder && options.reuseFrames,
    onDamage: (error) => damage.push(error),
    onAudio,
    onAudioDamage,
  });
  feeder.next = first;
  let isNumbered = byPlace || !options.time;
  for await (const packet of packets) {
    // A seek by time counts no frames, so the key frame at which it lands is numbered by the frame rate.
    if (!isNumbered) feeder.next = shown = Math.max(0, frameIndex(packet.timestamp, video.frameRate));
    isNumbered = true;
    if (damage.length > 0 && !concealsLoss(video.codec)) {
      for await (const frames of feeder.flush()) yield* wanted(frames);
      feeder.restart();
    }
    tell();
    if (byPlace) feeder.next = frameIndex(packet.timestamp, video.frameRate);
    leadIn = packet.timestamp < time || packet.discard === true;
    yield* wanted(await feeder.decode(packet));
  }
  for await (const frames of feeder.flush()) yield* wanted(frames);
  tell();
}
