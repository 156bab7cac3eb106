import type { PixelFormat } from '@x/core';
import { invalidData } from '@x/core/kit';
import type { SnowRangeDecoder } from '@x/rangecoder';
import { FORMATS, MAX_LEVELS, MAX_REFERENCES } from './geometry';
import { HEADER } from '../portable/syntax/states';
import { INITIAL_STATE } from './contexts';

/** The `qlog` that means no quantisation. */
export const LOSSLESS = -128;

/** How one plane type (luma or chroma) is interpolated. */
export interface Filter {
  diagonal: boolean;
  /** The draft's `hcoeff`: half of a symmetric half-pel filter, from the centre outwards. */
  taps: number[];
}

/** The fields that each frame sends as a difference from the frame before. */
export interface RunningFields {
  /** 0 for the 9/7 wavelet, 1 for the 5/3. */
  wavelet: number;
  /** The quantiser, in 32 steps per doubling. */
  qlog: number;
  /** The unit of vectors, in eighths of a luma sample. */
  mvScale: number;
  /** The reconstruction offset, in eighths of a step. */
  qbias: number;
  /** 1 if root blocks may be split. */
  depth: number;
}

/** The header of the latest frame. Most of it carries over to the next. */
export interface Header extends RunningFields {
  key: boolean;
  alwaysReset: boolean;
  format: PixelFormat;
  levels: number;
  maxReferences: number;
  /** For each plane type: the offset from `qlog` of LL, then of HL/LH and of HH at each level. */
  quantTables: number[][];
  filters: Filter[];
}

/** The running fields after a reset. */
export const RESET_FIELDS: RunningFields = { wavelet: 0, qlog: 0, mvScale: 0, qbias: 0, depth: 0 };

/** What a decoder knows before its first frame. */
export function initialHeader(): Header {
  const filters = [0, 1].map(() => ({ diagonal: false, taps: [0, 0, 0, 0] }));
  const stream = { alwaysReset: false, levels: 1, maxReferences: 1, quantTables: [], filters };
  return { key: true, format: 'I420', ...stream, ...RESET_FIELDS };
}

/** Whether a packet is a key frame: its first bit, which has an even chance, says so. */
export function isKeyFrame(packet: Uint8Array): boolean {
  return ((packet[0] << 8) | packet[1]) >= 0x7f80;
}

function within(name: string, value: number, min: number, max: number): number {
  if (value < min || value > max) throw invalidData(`${name} is ${value}, outside ${min}..${max}`);
  return value;
}

/** Reads a frame header into `header`, resetting `states` where the format says so. */
export function readHeader(coder: SnowRangeDecoder, states: Uint8Array, header: Header): void {
  const flag = (): boolean => coder.bit(states, HEADER) === 1;
  const unsigned = (): number => coder.unsigned(states, HEADER);
  const signed = (): number => coder.signed(states, HEADER);
  const planeTypes = (): number[] => (header.format === 'I400' ? [0] : [0, 1]);
  const readLevels = (): number => within('spatial_decomposition_count', unsigned(), 1, MAX_LEVELS);
  const readQuantTables = (): number[][] =>
    planeTypes().map(() => Array.from({ length: 1 + 2 * header.levels }, signed));

  function readFormat(): PixelFormat {
    if (within('colorspace_type', unsigned(), 0, 1)) return 'I400';
    const shift = within('chroma_h_shift', unsigned(), 0, 2);
    return FORMATS[within('chroma_v_shift', unsigned(), shift, shift)];
  }

  function readFilter(filter: Filter): void {
    filter.diagonal = flag();
    let sum = 0;
    for (let i = within('htaps / 2', unsigned() + 1, 1, 3); i > 0; i--) {
      const magnitude = within('hcoeff', unsigned(), 0, 127);
      sum += filter.taps[i] = i & 1 ? -magnitude : magnitude;
    }
    filter.taps[0] = ((32 - sum) << 24) >> 24;
  }

  header.key = coder.bit(Uint8Array.of(INITIAL_STATE), 0) === 1;
  if (header.key || header.alwaysReset) {
    states.fill(INITIAL_STATE);
    Object.assign(header, RESET_FIELDS);
  }
  if (header.key) {
    within('version', unsigned(), 0, 0);
    header.alwaysReset = flag();
    unsigned(); // temporal_decomposition_type
    unsigned(); // temporal_decomposition_count
    header.levels = readLevels();
    header.format = readFormat();
    flag(); // spatial_scalability
    header.maxReferences = within('max_ref_frames', unsigned() + 1, 1, MAX_REFERENCES);
    header.quantTables = readQuantTables();
  } else {
    if (flag()) for (const type of planeTypes()) readFilter(header.filters[type]);
    if (flag()) {
      header.levels = readLevels();
      header.quantTables = readQuantTables();
    }
  }
  header.wavelet = within('spatial_decomposition_type', header.wavelet + signed(), 0, 1);
  header.qlog += signed();
  header.mvScale = within('mv_scale', header.mvScale + signed(), 0, 256);
  header.qbias = within('qbias', header.qbias + signed(), -127, 127);
  header.depth = within('block_max_depth', header.depth + signed(), 0, 1);
}
