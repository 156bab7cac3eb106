import type { Heap } from '@x/core/kit';
import type { CodecModule } from '@x/presets/machine';
import { CHROMA_WEIGHTS, GDBDR, YCBCR } from '../syntax/color-spaces';
import { gridBits } from '../syntax/grids';
import type { PlainMachine } from '../plain/machine';
import { EncoderCore } from '../portable/core';
import { SCRATCH_BYTES } from '../portable/scratch';
import type { Canvas } from '../decoding/canvas';
import { blockGrid } from '../syntax/chunks';
import { ALPHA_TYPES, blockType } from './block-types';
import type { Settings } from './settings';

/** The shares of red, green and blue in Y, in U and in V. */
const TO_YCBCR = [0.299, 0.587, 0.114, -0.168736, -0.331264, 0.5, 0.5, -0.418688, -0.081312];
const TO_GDBDR = [0, 1, 0, 0, -0.5, 0.5, 0.5, -0.5, 0];

/** Puts a colour space's tables in the heap, and returns `Setting.FixedMatrix` and `Setting.ColorFactors`. */
function putColorTables(heap: Heap, space: number): number[] {
  const matrix = space === GDBDR ? TO_GDBDR : TO_YCBCR;
  const fixedRows = [0, 1, 2].flatMap((i) => [...matrix.slice(3 * i, 3 * i + 3), i ? 128.5 : 0.5]);
  const chroma = [0, 1].map((i) => [0, 2, 4].map((channel) => CHROMA_WEIGHTS[space][channel + i] / 256));
  const effects = [[1, 1, 1], ...chroma];
  const sensitivity = effects.map(([r, g, b]) => 16 * (r * r + g * g + b * b));
  const greyShare = effects.map(([r, g, b]) => (r + g + b) / 3);
  return [
    heap.put(Int16Array.from(fixedRows, (factor) => Math.round(128 * factor))),
    heap.put(new Uint8Array(Float64Array.of(...matrix, ...sensitivity, ...greyShare).buffer)),
  ];
}

/** Sets up the search and the writer, for colour and for alpha. `frames` is the address of the list of waiting frames. */
export function openCore(
  heap: Heap,
  module: CodecModule<PlainMachine, Heap>,
  settings: Settings,
  canvas: Canvas,
  frames: number,
): EncoderCore {
  const { columns, rows } = blockGrid(settings.width, settings.height);
  const target = heap.alloc(4 * canvas.stride);
  const scratch = heap.alloc(SCRATCH_BYTES);
  module.kernels.setUpSearch(scratch, canvas.stride);

  const [color, alpha] = [false, true].map((isAlpha) => {
    const space = isAlpha ? YCBCR : settings.space;
    const flags = [isAlpha, settings.miniMode, settings.quick && !isAlpha, settings.refine].map(Number);
    const addresses = [isAlpha ? canvas.alpha : canvas.picture, frames, target, scratch, canvas.spaces[space]];
    // In the order of `Setting`.
    return heap.put(
      Int32Array.of(columns, rows, ...flags, settings.searchRadius, ...addresses, ...putColorTables(heap, space)),
    );
  });
  const core = module.open(EncoderCore, 'open', 2 ** 14 + 16 * columns, color, alpha, settings.margin);

  [settings.commands, ALPHA_TYPES].forEach((commands, plane) => {
    for (const command of [0, ...commands]) {
      const { method, grid, chromaGrid, indexBits, update, runCommand, bySubMode } = blockType(command, plane === 1);
      const variables = update.reduce((bits, x) => bits | (1 << x), 0);
      core.addType(
        plane,
        method,
        grid,
        chromaGrid,
        indexBits,
        gridBits(chromaGrid),
        command,
        variables,
        runCommand,
        bySubMode,
      );
    }
  });
  return core;
}
