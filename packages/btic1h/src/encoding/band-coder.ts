import type { Plane } from '@x/core';
import { Heap } from '@x/core/kit';
import { CodecModule } from '@x/presets/machine';
import binary from '../generated/encoder';
import { gridTable } from '../syntax/grids';
import { plainMachine, type PlainMachine } from '../plain/machine';
import type { EncoderCore } from '../portable/core';
import { COMMAND_COUNT } from '../portable/search/rate-model';
import { Canvas, type FrameRecords } from '../decoding/canvas';
import * as R from '../portable/record';
import { blockGrid } from '../syntax/chunks';
import { imageTooLarge, MAX_CHUNK } from './frame-writer';
import { openCore } from './open-core';
import { initialValues, type FramePlan } from './plan';
import { rangeCode } from './range-coding';
import type { Settings } from './settings';

/** The most rows of blocks that are decided together, knowing nothing of other bands. That lets threads share a frame. */
const BAND_ROWS = 12;
/** Far above what any block takes on average. */
const MOST_BYTES_PER_BLOCK = 256;
/** More than one command can write past the room. */
const OVERRUN = 2 ** 19;

const [COLOR, ALPHA] = [0, 1];

/** The records of each band that one coder decides. */
export interface BandRecords {
  color: Uint8Array[];
  alpha: Uint8Array[];
}

/** Which bands a coder decides: those whose number is `lane` modulo `lanes`. */
export interface Share {
  lane: number;
  lanes: number;
}

/** The rows of blocks from `top` to `bottom`. */
export interface Band {
  top: number;
  bottom: number;
}

/** A share's bands, in a picture of this many rows of blocks. They come in pairs, so that two threads finish together. */
export function bandsOf({ lane, lanes }: Share, rows: number): Band[] {
  const count = rows <= BAND_ROWS ? 1 : 2 * Math.ceil(rows / (2 * BAND_ROWS));
  const topOf = (band: number): number => Math.round((band * rows) / count);
  const bands: Band[] = [];
  for (let band = lane; band < count; band += lanes) bands.push({ top: topOf(band), bottom: topOf(band + 1) });
  return bands;
}

/** Holds the frames ahead and the reconstruction behind, and decides its share of each frame's blocks. */
export class BandCoder {
  readonly canvas: Canvas;
  private readonly heap: Heap;
  private readonly kernels: PlainMachine;
  private readonly core: EncoderCore;
  /** Where the search leaves records. */
  private readonly records: number;
  /** Where streams are written, and how many bytes they may take. */
  private readonly output: number;
  private readonly room: number;
  /** The addresses of the waiting frames, the next first, and then of the free places. */
  private readonly frames: Int32Array;
  private waiting = 0;
  /** Where the core is handed a frame's steps and initial values. */
  private readonly variables: Int32Array;
  /** With each band, for colour and for alpha, the address of its counts of the commands that it has used. */
  private readonly bands: (Band & { uses: number[] })[];

  constructor(
    private readonly settings: Settings,
    share: Share = { lane: 0, lanes: 1 },
  ) {
    const grid = blockGrid(settings.width, settings.height);
    const blocks = grid.columns * grid.rows;
    const perBlock = Canvas.BYTES_PER_BLOCK + 64 * settings.horizon + 3 * R.RECORD_BYTES;
    this.room = Math.min(MAX_CHUNK, MOST_BYTES_PER_BLOCK * blocks + 1024);
    const outputBytes = 2 * (this.room + OVERRUN);
    const smallAreas = 80 * grid.columns + 64 * grid.rows + 2 ** 16;
    const heap = new Heap(outputBytes + blocks * perBlock + smallAreas, settings.simd);
    const module = new CodecModule(heap, binary, plainMachine);
    const { kernels } = module;
    this.heap = heap;
    this.kernels = kernels;
    this.records = heap.alloc(2 * blocks * R.RECORD_BYTES);
    const inbox = heap.alloc(blocks * R.RECORD_BYTES);
    this.output = heap.alloc(outputBytes);
    const canvas = new Canvas(heap, kernels, settings, { inbox, grids: heap.put(gridTable()) });
    this.canvas = canvas;
    this.frames = heap.array(Int32Array, settings.horizon);
    this.frames.set(this.frames.map(() => heap.alloc(64 * blocks)));
    this.core = openCore(heap, module, settings, canvas, this.frames.byteOffset);
    this.variables = heap.array(Int32Array, 14);
    this.bands = bandsOf(share, grid.rows).map((band) => ({
      ...band,
      uses: [COLOR, ALPHA].map(() => heap.alloc(4 * COMMAND_COUNT)),
    }));
  }

  /** Takes its share of a frame's pixels, repeating their edge to fill whole blocks. Returns whether all are opaque. */
  push({ data, stride: from, width, height }: Plane): boolean {
    const { u8, u32 } = this.heap;
    const { stride } = this.canvas;
    const frame = this.frames[this.waiting++];
    let isOpaque = true;
    for (const { top, bottom } of this.bands) {
      // Rows that already lie as they do here are copied in one piece.
      const alike = from === stride && 4 * width === stride ? Math.min(4 * bottom, height) : 4 * top;
      u8.set(data.subarray(4 * top * from, alike * from), frame + 4 * top * stride);
      for (let y = alike; y < 4 * bottom; y++) {
        const [source, row] = [Math.min(y, height - 1) * from, frame + y * stride];
        u8.set(data.subarray(source, source + 4 * width), row);
        if (width & 3) u32.fill(u32[(row >> 2) + width - 1], (row >> 2) + width, (row + stride) >> 2);
      }
      // The band is in the cache now, so this costs next to nothing.
      isOpaque &&= this.kernels.isOpaque(frame + 4 * top * stride, frame + 4 * bottom * stride) !== 0;
    }
    return isOpaque;
  }

  /** Decides the oldest waiting frame. The records are views, one after the other, that the next call overwrites. */
  decide(plan: FramePlan): BandRecords {
    const { frames } = this;
    let end = this.records;
    const decidePlane = (plane: number): Uint8Array[] => {
      this.startFrame(plane, plan);
      return this.bands.map(({ top, bottom, uses }) => {
        const start = end;
        end = this.core.searchBand(plane, uses[plane], top, bottom, start);
        return this.heap.u8.subarray(start, end);
      });
    };
    const result = { color: decidePlane(COLOR), alpha: plan.alpha ? decidePlane(ALPHA) : [] };
    const done = frames[0];
    frames.copyWithin(0, 1);
    frames[frames.length - 1] = done;
    this.waiting--;
    return result;
  }

  /** Makes the frame that was just decided the oldest waiting one again. */
  rewind(): void {
    const { frames } = this;
    const last = frames[frames.length - 1];
    frames.copyWithin(1, 0);
    frames[0] = last;
    this.waiting++;
  }

  /** Writes records as one stream. The result is a view that the next call overwrites. */
  write(plan: FramePlan, records: Uint8Array, alpha: boolean): Uint8Array {
    const { heap, output, room } = this;
    const plane = alpha ? ALPHA : COLOR;
    const shadow = this.settings.rangeCoding && !alpha ? room + OVERRUN : 0;
    this.startFrame(plane, plan);
    const start = this.canvas.admit(records);
    const bits = this.core.writeStream(plane, start, start + records.length, output, room, shadow);
    if (bits < 0) throw imageTooLarge();
    const [raw, gridBits] = [output, output + shadow].map((at) => heap.u8.subarray(at, at + Math.ceil(bits / 8)));
    if (!shadow) return raw;
    const coded = rangeCode(raw, gridBits, bits);
    gridBits.fill(0);
    return coded;
  }

  /** Brings the reconstruction up to date with a whole frame's records. */
  paint(records: FrameRecords): void {
    this.canvas.paint(records);
  }

  private startFrame(plane: number, plan: FramePlan): void {
    const maySkip = plane === ALPHA ? plan.alphaSkips : !plan.key;
    this.variables.set([...plan.steps, ...initialValues(plan, plane === ALPHA)]);
    this.core.startFrame(plane, maySkip, plan.horizon, plan.lambda, this.variables.byteOffset);
  }
}
