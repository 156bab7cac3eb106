import { ByteWriter, concatBytes } from '@x/bitio';
import type { AudioConfig, Packet } from '@x/core';
import type { Sink } from '../io/sink';
import type { VideoConfig, VideoInit } from '../types';
import { describeTrack, stored } from '../writing/coding';
import { InterleavingMuxer, type Job, type Writer } from '../writing/interleaver';
import { AUDIO, Id, VIDEO } from './ebml';
import { ascii, element, elementHeader, float, master, uint } from './elements';
import { audioEntry, videoEntry } from './track-entries';

/** A cluster is held until it is written, so it ends at this size whether or not a key frame comes. */
const CLUSTER_BYTES = 2 ** 21;
/** In milliseconds: a key frame starts a cluster after the first, and any block does after the second. */
const [SHORTEST_CLUSTER, LONGEST_CLUSTER] = [500, 5000];
const UNKNOWN_SIZE = [1, 255, 255, 255, 255, 255, 255, 255];
const KEY_FLAG = 0x80;

/** Its times are in milliseconds, which are the file's ticks. */
interface Block {
  track: number;
  time: number;
  data: Uint8Array;
  key: boolean;
  /** For video: in microseconds, and the time of the frame before it. */
  duration?: number;
  previous?: number;
}

class MatroskaWriter implements Writer {
  private readonly sink: Sink;
  private readonly config: VideoConfig;
  private readonly isWebm: boolean;
  private readonly tracks: Uint8Array;
  /** In microseconds: the default duration of a frame, and how much sound lies before time 0. */
  private readonly usual: number | undefined;
  private readonly priming: number;
  private readonly cues = new ByteWriter();
  private cluster: Block[] = [];
  private clusterBytes = 0;
  private lastFrame: Block | undefined;
  /** From the start of the segment's body; 0 until the headers are written. */
  private position = 0;
  private end = 0;

  constructor({ container, sink, video, audio, first }: Job) {
    this.sink = sink;
    this.config = describeTrack(video, first.video);
    this.isWebm = container === 'webm';
    const rate = video.variableRate ? undefined : video.frameRate;
    this.usual = rate && (1e6 * rate.denominator) / rate.numerator;
    this.priming = Math.max(0, -(first.audio?.timestamp ?? 0));
    this.tracks = element(
      Id.Tracks,
      videoEntry(this.config, this.usual, this.isWebm),
      audio && audioEntry(audio, this.priming),
    );
  }

  async video(packet: Packet): Promise<void> {
    const { data, key, timestamp, duration } = stored(this.config, packet);
    const { lastFrame } = this;
    this.end = Math.max(this.end, timestamp + duration);
    // A repeated picture needs no block: the one before it lasts longer.
    if (packet.data.length === 0 && lastFrame) lastFrame.duration = timestamp + duration - 1000 * lastFrame.time;
    else {
      const time = Math.max(0, Math.round(timestamp / 1000));
      await this.add((this.lastFrame = { track: VIDEO, time, data, key, duration, previous: lastFrame?.time }));
    }
  }

  audio({ data, timestamp, duration }: Packet): Promise<void> {
    this.end = Math.max(this.end, timestamp + (duration || 0));
    return this.add({
      track: AUDIO,
      time: Math.max(0, Math.round((timestamp + this.priming) / 1000)),
      data,
      key: true,
    });
  }

  async finish(): Promise<void> {
    await this.writeCluster();
    if (!this.sink.patch) return;
    const cuesAt = this.position;
    await this.append(element(Id.Cues, this.cues.finish()));
    await this.sink.patch(0, concatBytes(this.headers(cuesAt)));
  }

  private async add(block: Block): Promise<void> {
    const elapsed = block.time - (this.cluster.at(0) ?? block).time;
    const isEntry = block.track === VIDEO && block.key;
    // The first key frame is always in the cues, even if sound comes before it.
    const startsAnew = isEntry && (elapsed >= SHORTEST_CLUSTER || block.previous === undefined);
    if (startsAnew || Math.abs(elapsed) >= LONGEST_CLUSTER || this.clusterBytes >= CLUSTER_BYTES)
      await this.writeCluster();
    this.cluster.push(block);
    this.clusterBytes += block.data.length;
  }

  private async writeCluster(): Promise<void> {
    const blocks = this.cluster;
    if (blocks.length === 0) return;
    [this.cluster, this.clusterBytes] = [[], 0];
    if (this.position === 0) {
      const [start, body] = this.headers();
      await this.sink.write(start);
      await this.append(body);
    }
    const entry = blocks.find(({ track, key }) => track === VIDEO && key);
    if (entry) {
      const place = element(Id.CueTrackPositions, uint(Id.CueTrack, VIDEO), uint(Id.CueClusterPosition, this.position));
      this.cues.bytes(element(Id.CuePoint, uint(Id.CueTime, entry.time), place));
    }
    const time = blocks.reduce((earliest, block) => Math.min(earliest, block.time), Infinity);
    await this.append(
      master(Id.Cluster, [uint(Id.Timestamp, time), ...blocks.flatMap((block) => this.blockParts(block, time))]),
    );
  }

  private blockParts({ track, time, data, key, duration, previous = time }: Block, clusterTime: number): Uint8Array[] {
    const isSimple = duration === undefined || Math.abs(duration - (this.usual ?? Infinity)) <= 1000;
    const header = new ByteWriter()
      .u8(0x80 | track)
      .u16(time - clusterTime)
      .u8(isSimple && key ? KEY_FLAG : 0)
      .finish();
    if (isSimple) return [elementHeader(Id.SimpleBlock, header.length + data.length), header, data];
    const reference = key ? undefined : element(Id.ReferenceBlock, new ByteWriter().u32(previous - time).finish());
    return [
      element(
        Id.BlockGroup,
        element(Id.Block, header, data),
        uint(Id.BlockDuration, Math.max(0, duration / 1000)),
        reference,
      ),
    ];
  }

  /** What comes before the segment's body, and the start of that body. Both keep their length once `cuesAt` is known. */
  private headers(cuesAt?: number): [Uint8Array, Uint8Array] {
    const docType = ascii(Id.DocType, this.isWebm ? 'webm' : 'matroska');
    const ebml = element(Id.Ebml, docType, uint(Id.DocTypeVersion, 4), uint(Id.DocTypeReadVersion, 2));
    const segment = elementHeader(Id.Segment, this.position, UNKNOWN_SIZE.length);
    if (!cuesAt) segment.set(UNKNOWN_SIZE, 4);
    const whenKnown = (child: Uint8Array = new Uint8Array()): Uint8Array =>
      cuesAt ? child : element(Id.Void, new Uint8Array(child.length - 2));
    const apps = [Id.MuxingApp, Id.WritingApp].map((id) => ascii(id, 'xcodec'));
    const info = element(
      Id.Info,
      uint(Id.TimestampScale, 1e6),
      ...apps,
      whenKnown(float(Id.Duration, this.end / 1000)),
    );
    const seek = (id: number, position = 0): Uint8Array =>
      element(Id.Seek, uint(Id.SeekId, id), uint(Id.SeekPosition, position, 8));
    const seekHead = (infoAt: number): Uint8Array =>
      element(
        Id.SeekHead,
        seek(Id.Info, infoAt),
        seek(Id.Tracks, infoAt + info.length),
        whenKnown(seek(Id.Cues, cuesAt)),
      );
    return [concatBytes([ebml, segment]), concatBytes([seekHead(seekHead(0).length), info, this.tracks])];
  }

  private append(bytes: Uint8Array): Promise<void> {
    this.position += bytes.length;
    return this.sink.write(bytes);
  }
}

/** Writes AV1 or any of our codecs as Matroska, with sound if `audio` is given. In a pipe it has no duration or cues. */
export class MatroskaMuxer extends InterleavingMuxer {
  constructor(sink: Sink, video: VideoInit, audio?: AudioConfig) {
    super({ container: 'matroska', sink, video, audio }, (job) => new MatroskaWriter(job));
  }
}

/** Writes AV1 as WebM, with Opus or Vorbis if `audio` is given. In a pipe it has no duration or cues. */
export class WebmMuxer extends InterleavingMuxer {
  constructor(sink: Sink, video: VideoInit, audio?: AudioConfig) {
    super({ container: 'webm', sink, video, audio }, (job) => new MatroskaWriter(job));
  }
}
