import { concatBytes } from '@x/bitio';
import { unsupported, type AudioConfig, type Packet, type Rational } from '@x/core';
import { packetTimer } from '../audio/framers';
import { pcmFrameBytes } from '../audio/pcm';
import { OPUS_RATE, preSkip } from '../audio/xiph';
import type { Sink } from '../io/sink';
import { DEFAULT_FRAME_RATE, frameIndex, frameTime, ratio } from '../time';
import type { VideoConfig, VideoInit } from '../types';
import { describeTrack, stored } from '../writing/coding';
import { InterleavingMuxer, type Job, type Writer } from '../writing/interleaver';
import { PcmTrack, ROUNDING } from '../writing/pcm-track';
import { box, fields, MAX_U32 } from './boxes';
import { moovBox, type WrittenTrack } from './moov';
import { soundEntry, visualEntry } from './sample-entries';
import { TrackLog } from './track-log';

/** Frames to decode before a seek: 80 ms of Opus, and AAC's overlap. */
const ROLLS: Record<string, number | undefined> = { opus: 4, aac: 1 };
/** In microseconds: a time this near to a frame's was only rounded by another container. */
const NEAR = 1000;

/** A scale in which both frames and milliseconds are whole ticks, if there is a small one. */
function videoTimescale({ numerator }: Rational): number {
  const common = 1000 * (ratio(numerator, 1000)?.numerator ?? 1);
  return common > 600_000 ? 90_000 : common * Math.ceil(10_000 / common);
}

class SoundTrack {
  readonly log: TrackLog;
  firstFrame: Uint8Array | undefined;
  private readonly durationOf: (data: Uint8Array) => number;
  private pcm: PcmTrack | undefined;
  private lastTime = -Infinity;

  constructor(readonly config: AudioConfig) {
    this.log = new TrackLog(config.codec === 'opus' ? OPUS_RATE : config.sampleRate, pcmFrameBytes(config));
    this.durationOf = packetTimer(config);
  }

  /** The pieces to write, with their times. Each follows the one before without a gap, unless its time is well off. */
  *pieces(packet: Packet): Generator<[Uint8Array, number[]]> {
    const { log, config } = this;
    this.firstFrame ??= packet.data;
    if (pcmFrameBytes(config)) this.pcm ??= new PcmTrack(config, packet.timestamp);
    const stamped = log.ticks(packet.timestamp - preSkip(config));
    for (const data of this.pcm?.fit(packet) ?? [packet.data]) {
      const follows = !log.isEmpty && (this.pcm !== undefined || Math.abs(stamped - log.end) <= log.ticks(ROUNDING));
      const time = (this.lastTime = follows ? log.end : Math.max(stamped, this.lastTime + 1));
      log.end = time;
      yield [data, [time, time + Math.max(1, log.ticks(this.durationOf(data) || packet.duration || 0))]];
    }
  }
}

class MovWriter implements Writer {
  /** Longer chunks make shorter tables. */
  readonly granule = 500_000;
  private readonly sink: Sink;
  private readonly isQuickTime: boolean;
  private readonly config: VideoConfig;
  private readonly pictures: TrackLog;
  private readonly sound: SoundTrack | undefined;
  private readonly ftyp: Uint8Array;
  private position = 0;

  constructor({ container, sink, video, audio, first }: Job) {
    this.sink = sink;
    this.isQuickTime = container === 'mov';
    this.config = describeTrack(video, first.video);
    this.pictures = new TrackLog(videoTimescale(video.frameRate ?? DEFAULT_FRAME_RATE));
    this.sound = audio && new SoundTrack(audio);
    const [major, others] = this.isQuickTime ? ['qt  ', ''] : ['isom', 'iso2iso6av01mp41'];
    this.ftyp = box(
      'ftyp',
      fields()
        .latin1(major)
        .u32(0x200)
        .latin1(major + others),
    );
  }

  async video(packet: Packet): Promise<void> {
    const { data, key, timestamp, duration } = stored(this.config, packet);
    const times = [timestamp, timestamp + duration].map((time) => this.pictures.ticks(this.onGrid(time)));
    // A repeated picture needs no sample: the one before it lasts longer.
    if (packet.data.length === 0) this.pictures.end = Math.max(this.pictures.end, times[1]);
    else this.pictures.add(await this.append(data), data.length, times, key);
  }

  async audio(packet: Packet): Promise<void> {
    const { sound } = this;
    for (const [data, times] of sound?.pieces(packet) ?? [])
      sound?.log.add(await this.append(data), data.length, times, true);
  }

  async finish(): Promise<void> {
    const { sink, ftyp, sound, config, isQuickTime } = this;
    const tracks: WrittenTrack[] = [{ log: this.pictures, entry: visualEntry(config, isQuickTime), video: config }];
    if (sound?.firstFrame && !sound.log.isEmpty) {
      const entry = soundEntry(sound.config, sound.firstFrame, isQuickTime);
      tracks.push({ log: sound.log, entry, roll: ROLLS[sound.config.codec] });
    }
    await sink.patch?.(ftyp.length, this.dataHeader(this.position - ftyp.length));
    let moov = moovBox(tracks, 0, isQuickTime);
    if (!sink.insert) return sink.write(moov);
    // Moving the data can widen its offsets, and so move it further.
    for (let shift = 0; shift !== moov.length; moov = moovBox(tracks, shift, isQuickTime)) shift = moov.length;
    await sink.insert(ftyp.length, moov);
  }

  private onGrid(time: number): number {
    const { frameRate, variableRate } = this.config;
    const nearest = frameTime(frameIndex(time, frameRate), frameRate);
    return !variableRate && Math.abs(nearest - time) <= Math.min(NEAR, frameTime(1, frameRate) / 4) ? nearest : time;
  }

  /** Sixteen bytes: a spare box and a short header, or past 4 GiB a long header. */
  private dataHeader(size: number): Uint8Array {
    if (size - 8 > MAX_U32) return fields().u32(1).latin1('mdat').u64(size).finish();
    return fields()
      .bytes(box(this.isQuickTime ? 'wide' : 'free'))
      .u32(size - 8)
      .latin1('mdat')
      .finish();
  }

  /** Returns where the bytes went. */
  private async append(bytes: Uint8Array): Promise<number> {
    if (this.position === 0) {
      const start = concatBytes([this.ftyp, this.dataHeader(8)]);
      this.position = start.length;
      await this.sink.write(start);
    }
    await this.sink.write(bytes);
    this.position += bytes.length;
    return this.position - bytes.length;
  }
}

function checkSink(sink: Sink, extension: string): Sink {
  if (!sink.patch) throw unsupported(`a ${extension} file cannot be written to a pipe`);
  return sink;
}

/** Writes AV1 as MP4, with sound if `audio` is given. The sink must `patch`; if it can `insert`, the index goes first. */
export class Mp4Muxer extends InterleavingMuxer {
  constructor(sink: Sink, video: VideoInit, audio?: AudioConfig) {
    super({ container: 'mp4', sink: checkSink(sink, '.mp4'), video, audio }, (job) => new MovWriter(job));
  }
}

/** Writes Snow, RV60 or BTIC1H as QuickTime, in the same way as {@link Mp4Muxer}. */
export class MovMuxer extends InterleavingMuxer {
  constructor(sink: Sink, video: VideoInit, audio?: AudioConfig) {
    super({ container: 'mov', sink: checkSink(sink, '.mov'), video, audio }, (job) => new MovWriter(job));
  }
}
