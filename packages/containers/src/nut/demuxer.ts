import { ByteReader } from '@x/bitio';
import { checkPacketSize, invalidData, type Limits } from '@x/core';
import { wholeFrames } from '../audio/framers';
import { hasTag, scan } from '../bytes';
import { isDamage, overrun, reportDamage } from '../damage';
import { measureFrameRate, readChunks, type Entry } from '../entries';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { chooseTracks, type Pass, type Reader } from '../reader';
import { frameTime, ratio } from '../time';
import type { OpenOptions } from '../types';
import { Flag, parseInfo, parseMainHeader, parseStreamHeader, readV, START } from './syntax';
import type { MainHeader, NutStream } from './syntax';

const MAGIC = 'nut/multimedia container\0';
const START_CODES = {
  main: 'NM\x7a\x56\x1f\x5f\x04\xad',
  stream: 'NS\x11\x40\x5b\xf2\xf9\xdb',
  syncpoint: 'NK\xe4\xad\xee\xca\x45\x69',
  index: 'NX\xdd\x67\x2f\x23\xe6\x4e',
  info: 'NI\xab\x68\xb5\x96\xba\x78',
};
const CHECKSUM_BYTES = 4;
/** Above this size a packet's header has a checksum of its own, and a frame's first bytes are never elided. */
const SMALL = 4096;

interface StartPacket {
  kind: string;
  body: number;
  end: number;
}

async function startPacketAt(source: Source, offset: number): Promise<StartPacket> {
  const head = await source.read(offset, 18);
  const kind = Object.entries(START_CODES).find(([, code]) => hasTag(head, code))?.[0];
  const reader = new ByteReader(head, { name: 'a NUT packet header' }).skip(8);
  const size = readV(reader);
  if (!kind || size < CHECKSUM_BYTES) throw invalidData(`there is no NUT packet at byte ${offset}`);
  const body = offset + reader.position + (size > SMALL ? CHECKSUM_BYTES : 0);
  return { kind, body, end: body + size };
}

/** Follows frame headers, whose timestamps are coded against the one before in the same stream. */
class FrameWalker {
  private readonly lastPts = new Map<number, number>();

  constructor(
    private readonly source: Source,
    private readonly main: MainHeader,
    private readonly streams: Map<number, NutStream>,
  ) {}

  async *frames(offset: number, pass: Pass, limits?: Limits): AsyncGenerator<Entry & { stream: number }> {
    const { source } = this;
    for (let lastGood = offset; ;) {
      const head = await source.read(offset, 64);
      if (head.length === 0) return;
      let frame: (Entry & { stream: number }) | undefined;
      try {
        const packet = head[0] === START ? await startPacketAt(source, offset) : undefined;
        if (!packet) frame = this.readFrame(new ByteReader(head, { name: 'a NUT frame header' }), offset);
        const end = frame ? frame.offset + frame.size : (packet?.end ?? 0);
        if (end > (source.size ?? 2 ** 53) && packet?.kind === 'index') return;
        if (end > (source.size ?? 2 ** 53)) throw invalidData('overrun');
        if (packet?.kind === 'syncpoint') this.synchronise(readV(new ByteReader(await source.read(packet.body, 10))));
        [lastGood, offset] = [offset, end];
      } catch (error) {
        if (!isDamage(error)) throw error;
        const from = source.size === undefined ? offset : lastGood;
        const next = await scan(source, from + 1, (bytes, at) => hasTag(bytes, START_CODES.syncpoint, at));
        if (next === undefined) return reportDamage(pass, overrun(offset, frame?.size, limits));
        reportDamage(pass, `the NUT frames are damaged at byte ${offset}; reading resumes at byte ${next}`);
        [offset, lastGood, frame] = [next, next, undefined];
      }
      if (frame) yield frame;
    }
  }

  private synchronise(coded: number): void {
    const { timeBases } = this.main;
    const time = Math.floor(coded / timeBases.length) * timeBases[coded % timeBases.length];
    for (const [id, { tick }] of this.streams) this.lastPts.set(id, Math.floor(time / tick + 1e-6));
  }

  private readFrame(reader: ByteReader, offset: number): Entry & { stream: number } {
    const code = this.main.frameCodes[reader.u8()];
    const flags = code.flags & Flag.Coded ? code.flags ^ readV(reader) : code.flags;
    const id = flags & Flag.StreamId ? readV(reader) : code.stream;
    const stream = this.streams.get(id);
    if (flags & Flag.Invalid || !stream) throw invalidData('invalid frame code');
    const last = this.lastPts.get(id) ?? 0;
    let pts = last + code.ptsDelta;
    if (flags & Flag.CodedPts) {
      // Either the whole timestamp plus `range`, or its low bits, standing for the nearest value that has them.
      const [coded, range] = [readV(reader), 2 ** stream.ptsShift];
      const lowest = last - Math.floor((range - 1) / 2);
      pts = coded >= range ? coded - range : lowest + ((((coded - lowest) % range) + range) % range);
    }
    this.lastPts.set(id, pts);
    const size = code.sizeLsb + (flags & Flag.SizeMsb ? readV(reader) * code.sizeMultiplier : 0);
    if (flags & Flag.MatchTime) readV(reader);
    const headerIndex = flags & Flag.HeaderIndex ? readV(reader) : code.headerIndex;
    for (let count = flags & Flag.Reserved ? readV(reader) : code.reserved; count > 0; count--) readV(reader);
    if (flags & Flag.Checksum) reader.skip(CHECKSUM_BYTES);
    const prefix = this.main.elided.at(size > SMALL ? 0 : headerIndex);
    if (!prefix || prefix.length > size) throw invalidData('invalid elided header');
    const timing = { key: (flags & Flag.Key) !== 0, timestamp: Math.round(pts * stream.tick), duration: 0 };
    return { stream: id, offset: offset + reader.position, size: size - prefix.length, prefix, ...timing };
  }
}

export async function openNut(file: Source, options: OpenOptions): Promise<Reader> {
  const [source, limits] = [windowed(file), options.limits];
  let main: MainHeader | undefined;
  const streams = new Map<number, NutStream>();
  const info = new Map<number, Record<string, string>>();
  let offset = MAGIC.length;
  while ((await source.read(offset, 1))[0] === START) {
    const { kind, body, end } = await startPacketAt(source, offset);
    if (kind === 'syncpoint' || kind === 'index') break;
    checkPacketSize(end - body, limits, 'a NUT header');
    const reader = new ByteReader(await source.read(body, end - body - CHECKSUM_BYTES), {
      name: `the NUT ${kind} header`,
    });
    if (kind === 'main') main = parseMainHeader(reader);
    if (kind === 'stream' && main) streams.set(...parseStreamHeader(reader, main, limits));
    const about = kind === 'info' ? parseInfo(reader) : undefined;
    if (about) info.set(about.stream, Object.fromEntries(about.fields));
    offset = end;
  }
  if (!main || streams.size === 0) throw invalidData('the NUT file lacks its main or stream headers');
  const header = main;
  const tracks = [...streams.values()].map(({ track }) => track);
  const { video, audio } = chooseTracks(tracks, options);
  const [id, stream] = [...streams].find(([, { track }]) => track === video) ?? [];

  async function* walk(pass: Pass): AsyncGenerator<Entry> {
    const duration = video?.frameRate ? frameTime(1, video.frameRate) : 0;
    for await (const { stream, ...entry } of new FrameWalker(source, header, streams).frames(offset, pass, limits)) {
      const { track, raw } = streams.get(stream) ?? {};
      if (track === video && pass.video) yield { ...entry, duration, unpack: raw?.unpack };
      if (track === audio && pass.audio) yield { ...entry, audio: true };
    }
  }

  if (video && stream) {
    const [numerator, denominator] = (info.get(id ?? 0)?.r_frame_rate ?? '').split('/').map(Number);
    video.frameRate = ratio(numerator, denominator);
    if (source.size !== undefined) video.frameRate ??= await measureFrameRate(walk, stream.tick);
  }
  const metadata = info.get(-1) ?? {};
  return {
    container: 'nut',
    tracks,
    video,
    audio,
    metadata,
    read: (pass) => readChunks(source, walk, pass, limits),
    framer: audio && (() => wholeFrames(audio)),
  };
}
