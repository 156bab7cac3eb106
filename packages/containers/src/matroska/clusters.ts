import { ByteReader } from '@x/bitio';
import { invalidData, type Limits } from '@x/core';
import { hasTag, scan } from '../bytes';
import { isDamage, overrun, reportDamage } from '../damage';
import type { Source } from '../io/source';
import type { ReadOptions } from '../types';
import { Id, MAX_HEADER, readElementHeader, readVint, unsigned } from './ebml';

/** An element's ID, and the offsets of its body and of its end. */
export interface Extent {
  id: number;
  body: number;
  end: number;
}

/** One frame of a block. `ticks` is the block's time, and `lace` the frame's place in it. */
export interface BlockFrame {
  track: number;
  offset: number;
  size: number;
  key: boolean;
  ticks: number;
  lace: number;
  /** Of the whole block, if it says one. */
  durationTicks?: number;
}

const SKIPPED: number[] = [
  Id.Void,
  Id.Crc32,
  Id.Position,
  Id.PrevSize,
  Id.Cues,
  Id.Tags,
  Id.SeekHead,
  Id.Chapters,
  Id.SilentTracks,
  Id.Attachments,
  Id.Info,
  Id.Tracks,
];
const READ: number[] = [Id.Cluster, Id.Timestamp, Id.SimpleBlock, Id.BlockGroup];
/** The most unknown elements in a row. */
const MAX_UNKNOWN = 16;
/** How far we look ahead in a pipe, which must be able to come back. */
const PIPE_REACH = 2 ** 19;
const [NO_LACING, XIPH_LACING, FIXED_LACING] = [0, 1, 2];

export async function elementAt(source: Source, offset: number): Promise<Extent> {
  const reader = new ByteReader(await source.read(offset, MAX_HEADER), { name: 'a Matroska element header' });
  const { id, size } = readElementHeader(reader);
  return { id, body: offset + reader.position, end: offset + reader.position + size };
}

/** The sizes of all but the last frame of a laced block. */
function laceSizes(reader: ByteReader, lacing: number, blockSize: number): number[] {
  const sizes: number[] = [];
  for (let count = reader.u8(); sizes.length < count;) {
    if (lacing === FIXED_LACING) {
      sizes.push(Math.floor((blockSize - reader.position) / (count + 1)));
    } else if (lacing === XIPH_LACING) {
      let size = 0;
      for (let byte = 255; byte === 255; size += byte) byte = reader.u8();
      sizes.push(size);
    } else {
      const start = reader.position;
      const coded = readVint(reader);
      const bias = 2 ** (7 * (reader.position - start) - 1) - 1;
      sizes.push(sizes.length === 0 ? coded : sizes[sizes.length - 1] + coded - bias);
    }
  }
  return sizes;
}

async function blockFrames(source: Source, { body, end }: Extent, clusterTicks: number): Promise<BlockFrame[]> {
  const reader = new ByteReader(await source.read(body, Math.min(end - body, 2 ** 14)), { name: 'a Matroska block' });
  const track = readVint(reader);
  const ticks = clusterTicks + ((reader.u16() << 16) >> 16);
  const flags = reader.u8();
  const lacing = (flags >> 1) & 3;
  const sizes = lacing === NO_LACING ? [] : laceSizes(reader, lacing, end - body);
  let offset = body + reader.position;
  sizes.push(sizes.reduce((rest, size) => rest - size, end - offset));
  if (!sizes.every((size) => size >= 0)) throw invalidData('a laced block is shorter than its frames');
  return sizes.map((size, lace) => {
    offset += size;
    return { track, offset: offset - size, size, key: flags >= 0x80 && lace === 0, ticks, lace };
  });
}

async function groupFrames(source: Source, group: Extent, clusterTicks: number): Promise<BlockFrame[]> {
  let frames: BlockFrame[] = [];
  let key = true;
  let durationTicks: number | undefined;
  for (let offset = group.body; offset < group.end;) {
    const child = await elementAt(source, offset);
    if (child.end > group.end) throw invalidData('a block group is shorter than its content');
    if (child.id === Id.Block) frames = await blockFrames(source, child, clusterTicks);
    if (child.id === Id.ReferenceBlock) key = false;
    if (child.id === Id.BlockDuration && child.end - child.body <= 8) {
      durationTicks = unsigned(await source.read(child.body, child.end - child.body));
    }
    offset = child.end;
  }
  return frames.map((frame) => ({
    ...frame,
    key: key && frame.lace === 0,
    durationTicks: frames.length > 1 ? undefined : durationTicks,
  }));
}

/** Unknown elements are valid, but damage can look like one. So they must lead to a known one, or to their parent's end. */
async function leadsOn(source: Source, { body, end }: Extent, parentEnd: number): Promise<boolean> {
  for (let count = 0; count < MAX_UNKNOWN; count++) {
    if (end === parentEnd || (source.size === undefined && end - body > PIPE_REACH)) return true;
    if ((await source.read(end - 1, 2)).length === 1) return true;
    const next = await elementAt(source, end);
    if (SKIPPED.includes(next.id) || READ.includes(next.id)) return true;
    if ((end = next.end) > Math.min(parentEnd, source.size ?? body + PIPE_REACH)) break;
  }
  return false;
}

/** The frames of all tracks from the cluster at `offset` on. After damage it goes on at the next cluster. */
export async function* clusterFrames(
  source: Source,
  [offset, segmentEnd]: [number, number],
  options: Pick<ReadOptions, 'onDamage'>,
  limits?: Limits,
): AsyncGenerator<BlockFrame> {
  let ticks = 0;
  let clusterEnd = 0;
  let lastGood = offset;
  while (offset < segmentEnd) {
    let frames: BlockFrame[] = [];
    let element: Extent | undefined;
    try {
      if (segmentEnd === Infinity && offset >= clusterEnd && (await source.read(offset, 1)).length === 0) return;
      element = await elementAt(source, offset);
      const { id, body, end } = element;
      if (id === Id.Cluster) clusterEnd = end === Infinity ? 0 : end;
      // The index and tags follow the frames, so a cut in them loses nothing.
      else if (end > (source.size ?? 2 ** 53) && (id === Id.Cues || id === Id.Tags)) return;
      else if (end > Math.min(source.size ?? 2 ** 53, offset < clusterEnd ? clusterEnd : Infinity))
        throw invalidData('overrun');
      else if (id === Id.Timestamp && end - body <= 8) ticks = unsigned(await source.read(body, end - body));
      else if (id === Id.SimpleBlock) frames = await blockFrames(source, element, ticks);
      else if (id === Id.BlockGroup) frames = await groupFrames(source, element, ticks);
      else if (
        !SKIPPED.includes(id) &&
        !(await leadsOn(source, element, offset < clusterEnd ? clusterEnd : segmentEnd))
      )
        throw invalidData('unknown element');
      lastGood = offset;
      offset = id === Id.Cluster ? body : end;
    } catch (error) {
      if (!isDamage(error)) throw error;
      const from = source.size === undefined ? offset : lastGood;
      const next = await scan(
        source,
        from + 1,
        (bytes, at) => bytes[at] === 0x1f && hasTag(bytes, '\x43\xb6\x75', at + 1),
      );
      const claimed = element?.id === Id.SimpleBlock ? element.end - element.body : undefined;
      if (next === undefined) return reportDamage(options, overrun(offset, claimed, limits));
      reportDamage(options, `the Matroska blocks are damaged at byte ${offset}; reading resumes at byte ${next}`);
      [offset, lastGood] = [next, next];
    }
    yield* frames;
  }
}
