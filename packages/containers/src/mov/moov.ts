import type { ByteWriter } from '@x/bitio';
import { displaySize } from '../shape';
import type { VideoConfig } from '../types';
import { box, fields, fullBox, MAX_U32, type Child } from './boxes';
import type { Span, TrackLog } from './track-log';

export interface WrittenTrack {
  log: TrackLog;
  entry: Uint8Array;
  /** Undefined for sound. */
  video?: VideoConfig;
  /** For sound: how many frames a decoder needs before the one that is sought. */
  roll?: number;
}

const ONE = 0x10000;
const UNDETERMINED_LANGUAGE = 0x55c4;
const [ENABLED_IN_MOVIE, SELF_CONTAINED] = [3, 1];

/** A box that starts with two dates, some fields, and a duration, which decides its version. */
function datedBox(type: string, between: ByteWriter, duration: number, rest: ByteWriter, flags = 0): Uint8Array {
  const isWide = duration > MAX_U32;
  return fullBox(
    type,
    [+isWide, flags],
    fields().zeros(isWide ? 16 : 8),
    between,
    fields()[isWide ? 'u64' : 'u32'](duration),
    rest,
  );
}

/** Turns and flips a picture of this size, and moves it back to the origin. */
function matrix({ rotation = 0, flip }: Partial<VideoConfig> = {}, width = 0, height = 0): Uint8Array {
  const [cos, sin] = [Math.cos, Math.sin].map((part) => Math.round(part((rotation * Math.PI) / 180)));
  const [a, b, c, d] = flip ? [-cos, sin, sin, cos] : [cos, sin, -sin, cos];
  const [x, y] = [-Math.min(0, a * width + c * height), -Math.min(0, b * width + d * height)];
  const writer = fields();
  for (const value of [a, b, 0, c, d, 0, x, y]) writer.u32(value * ONE);
  return writer.u32(2 ** 30).finish();
}

/** `scale` turns the track's ticks into the movie's. */
function editList({ start, end, delay }: Span, scale: number): Child {
  if (start === 0 && delay === 0) return undefined;
  const edits = [[Math.ceil(Math.max(0, end - Math.max(0, start)) * scale), delay + Math.max(0, -start)]];
  if (start > 0) edits.unshift([Math.round(start * scale), -1]);
  const isWide = edits.flat().some((value) => value >= 2 ** 31);
  const writer = fields().u32(edits.length);
  for (const [duration, time] of edits) writer[isWide ? 'u64' : 'u32'](duration)[isWide ? 'u64' : 'u32'](time).u32(ONE);
  return box('edts', fullBox('elst', [+isWide], writer));
}

/** QuickTime names the kind of component first, and ends with a counted name; an empty one suits both formats. */
function handler(component: string, type: string, isQuickTime: boolean): Uint8Array {
  return fullBox(
    'hdlr',
    [0],
    fields()
      .latin1(isQuickTime ? component : '\0\0\0\0')
      .latin1(type)
      .zeros(13),
  );
}

/** The `moov` box, for data that has moved by `shift` bytes. */
export function moovBox(tracks: WrittenTrack[], shift: number, isQuickTime: boolean): Uint8Array {
  const { timescale } = tracks[0].log;
  const durationOf = ({ log }: WrittenTrack): number => Math.ceil((Math.max(0, log.end) * timescale) / log.timescale);

  function trak(track: WrittenTrack, index: number): Uint8Array {
    const { log, entry, video, roll } = track;
    const span = log.span();
    // The size at which it is shown, before it is turned.
    const { width = 0, height = 0 } = video ? displaySize({ ...video, rotation: 0 }) : {};
    const placing = fields()
      .zeros(12)
      .u16(video ? 0 : 0x100)
      .u16(0)
      .bytes(matrix(video, width, height));
    const minf = box(
      'minf',
      video ? fullBox('vmhd', [0, 1], fields().zeros(8)) : fullBox('smhd', [0], fields().zeros(4)),
      isQuickTime && handler('dhlr', 'url ', true),
      box('dinf', fullBox('dref', [0], fields().u32(1), fullBox('url ', [0, SELF_CONTAINED]))),
      log.sampleTable(entry, shift, ...(roll ? log.rollGroups(roll) : [])),
    );
    const mdhd = datedBox(
      'mdhd',
      fields().u32(log.timescale),
      span.end - span.start,
      fields().u16(UNDETERMINED_LANGUAGE).u16(0),
    );
    return box(
      'trak',
      datedBox(
        'tkhd',
        fields()
          .u32(index + 1)
          .u32(0),
        durationOf(track),
        placing.u32(width * ONE).u32(height * ONE),
        ENABLED_IN_MOVIE,
      ),
      editList(span, timescale / log.timescale),
      box('mdia', mdhd, handler('mhlr', video ? 'vide' : 'soun', isQuickTime), minf),
    );
  }

  const playing = fields()
    .u32(ONE)
    .u16(0x100)
    .zeros(10)
    .bytes(matrix())
    .zeros(24)
    .u32(tracks.length + 1);
  return box(
    'moov',
    datedBox('mvhd', fields().u32(timescale), Math.max(...tracks.map(durationOf)), playing),
    ...tracks.map(trak),
  );
}
