// An animated AVIF file: a track of colours, perhaps one of alpha, and their first frames as its still picture.
import type { ByteWriter } from '@x/bitio';
import { box, bytes, fullBox, handlerBox, mediaFile, totalLength, version } from '../avif/box';
import { ALPHA_URN, colorBoxes, extentsFrom, itemBoxes, metaBox, metadataItems, profileBrand } from '../avif/boxes';
import type { AvifOptions } from '../avif/options';
import { configurationRecord, type Sequence } from '../syntax/sequence';

export interface Track {
  sequence: Sequence;
  /** Temporal units, without their delimiters. */
  samples: { data: Uint8Array; key: boolean }[];
}

export interface Movie {
  tracks: Track[];
  /** Of each frame, in microseconds. */
  durations: number[];
  loops: number;
}

const TIMESCALE = 1e6;
const ONE = 1 << 16;
const COLOR_TRACK = 1;
const [TRACK_ENABLED, REPEAT_EDITS, SELF_CONTAINED] = [1, 1, 1];
const UNDETERMINED_LANGUAGE = 0x55c4;
/** In ccst: intra prediction is used, and any number of references. */
const CODING_CONSTRAINTS = 0x7c000000;

const words = (values: number[]): ByteWriter => values.reduce((writer, value) => writer.u32(value), bytes());
const matrix = (): ByteWriter => words([ONE, 0, 0, 0, ONE, 0, 0, 0, 1 << 30]);
/** Opens a header of version 1, with no dates. */
const header = (flags = 0): ByteWriter => version(1, flags).zeros(16);
const onePlay = ({ durations }: Movie): number => durations.reduce((sum, duration) => sum + duration);
/** All ones means for ever. */
const allPlays = (movie: Movie): ByteWriter =>
  movie.loops === Infinity ? words([-1, -1]) : bytes().u64(movie.loops * onePlay(movie));

function sampleEntry(sequence: Sequence, alpha: boolean, iccProfile: Uint8Array | undefined): Uint8Array {
  return box(
    'av01',
    bytes().zeros(6).u16(1).zeros(16).u16(sequence.width).u16(sequence.height),
    // 72 dots an inch, one frame a sample, no compressor name, 24 bits
    words([72 * ONE, 72 * ONE, 0])
      .u16(1)
      .zeros(32)
      .u16(24)
      .u16(-1),
    box('av1C', configurationRecord(sequence)),
    ...(alpha ? [fullBox('auxi', bytes().latin1(ALPHA_URN))] : colorBoxes(sequence, iccProfile)),
    fullBox('ccst', words([CODING_CONSTRAINTS])),
  );
}

/** All samples are one chunk, at `start`. */
function sampleTable({ samples }: Track, durations: number[], entry: Uint8Array, start: number): Uint8Array {
  const runs: [count: number, duration: number][] = [];
  for (const duration of durations) {
    const last = runs.at(-1);
    if (last?.[1] === duration) last[0]++;
    else runs.push([1, duration]);
  }
  const keys = samples.flatMap(({ key }, i) => (key ? i + 1 : []));
  return box(
    'stbl',
    fullBox('stsd', words([1]), entry),
    fullBox('stts', words([runs.length, ...runs.flat()])),
    fullBox('stsc', words([1, 1, samples.length, 1])),
    fullBox('stsz', words([0, samples.length, ...samples.map(({ data }) => data.length)])),
    fullBox('stco', words([1, start])),
    fullBox('stss', words([keys.length, ...keys])),
  );
}

function trackBox(movie: Movie, index: number, table: Uint8Array, ...more: Uint8Array[]): Uint8Array {
  const { width, height } = movie.tracks[index].sequence;
  const size = words([width * ONE, height * ONE]);
  const edit = version(1, movie.loops > 1 ? REPEAT_EDITS : 0)
    .u32(1)
    .u64(onePlay(movie))
    .u64(0)
    .u32(ONE);
  const data = box('dinf', fullBox('dref', words([1]), box('url ', version(0, SELF_CONTAINED))));
  return box(
    'trak',
    box(
      'tkhd',
      header(TRACK_ENABLED)
        .u32(index + 1)
        .u32(0),
      allPlays(movie).zeros(16),
      matrix(),
      size,
    ),
    box('edts', box('elst', edit)),
    ...more,
    box(
      'mdia',
      box('mdhd', header().u32(TIMESCALE).u64(onePlay(movie)).u16(UNDETERMINED_LANGUAGE).u16(0)),
      handlerBox(index > 0 ? 'auxv' : 'pict'),
      box('minf', box('vmhd', version(0, 1).zeros(8)), data, table),
    ),
  );
}

export function movieFile(movie: Movie, options: AvifOptions): Uint8Array<ArrayBuffer> {
  const { tracks, durations } = movie;
  const sequences = tracks.map(({ sequence }) => sequence);
  const metadata = metadataItems(options);
  const notes = metadata.map(({ data }) => data);
  const chunks = tracks.map(({ samples }) => samples.map(({ data }) => data));

  function describe(dataStart: number): Uint8Array[] {
    const noteExtents = extentsFrom(dataStart, notes);
    const firsts = chunks.map(([{ length }], i) => ({
      start: dataStart + totalLength([...notes, ...chunks.slice(0, i).flat()]),
      length,
    }));
    // A reader that plays the tracks looks for their metadata there.
    const types = metadata.map(({ type }) => type);
    const own = notes.length > 0 ? [fullBox('meta', handlerBox('pict'), ...itemBoxes(types, noteExtents))] : [];
    const boxes = tracks.map((track, i) => {
      const table = sampleTable(
        track,
        durations,
        sampleEntry(track.sequence, i > 0, options.iccProfile),
        firsts[i].start,
      );
      return trackBox(movie, i, table, ...(i > 0 ? [box('tref', box('auxl', words([COLOR_TRACK])))] : own));
    });
    const rateAndVolume = allPlays(movie)
      .u32(ONE)
      .u16(1 << 8)
      .zeros(10);
    const movieHeader = box(
      'mvhd',
      header().u32(TIMESCALE),
      rateAndVolume,
      matrix()
        .zeros(24)
        .u32(tracks.length + 1),
    );
    return [
      metaBox(sequences, metadata, [...firsts, ...noteExtents], options.iccProfile),
      box('moov', movieHeader, ...boxes),
    ];
  }

  return mediaFile(`avisavifmsf1iso8mif1miaf${profileBrand(sequences[0])}`, describe, [...notes, ...chunks.flat()]);
}
