import { Av1SymbolEncoder } from '@x/rangecoder';
import type { Deblocker } from './filters/deblock';
import { guessLoopFilters, LoopFilterChain, type Pictures } from './filters/loop-filters';
import type { Picture } from './reconstruct/picture';
import type { BlockSearch } from './search/block-search';
import { IntraSearch } from './search/intra';
import { ResidualCoder } from './search/residual-coder';
import type { Switches } from './switches';
import type { FrameHeader, LoopFilters } from './syntax/frame-header';
import type { Sequence } from './syntax/sequence';
import { BlockGrid, Tile, type Bounds } from './syntax/tile';
import type { Tiling } from './syntax/tiles';
import { TileCoder } from './tile-coder';
import type { Workspace } from './workspace';

/** Everything that decides how one frame is coded. */
export interface FrameTask {
  sequence: Sequence;
  header: FrameHeader;
  switches: Switches;
  pictures: Pictures;
  /** What every tile starts from. */
  cdfs: Uint16Array;
  /** For each superblock: its quantiser, and the squared error that a bit is worth. */
  qIndices: number[];
  lambdas: number[];
  /** Whether what a decoder shows is needed. If not, a last filter is only chosen. */
  needsPicture: boolean;
  /** Whether to pause after every superblock. */
  sliced: boolean;
  /** Frame parameters that may not be changed. */
  fixedFilters?: LoopFilters | undefined;
  /** The search of a tile, if this is not a key frame. */
  interSearch?: ((coder: ResidualCoder) => BlockSearch) | undefined;
}

/** A coded frame. */
export interface CodedFrame {
  tiles: Uint8Array[];
  filters: LoopFilters;
  /** What the first tile ended with. */
  cdfs: Uint16Array;
  grid: BlockGrid;
  /** The one of the task's pictures that has what a decoder shows, if that was needed. */
  shown: Picture;
}

function tileBounds({ rows, columns }: Tiling, grid: BlockGrid): Bounds[] {
  return rows.slice(1).flatMap((bottom, i) =>
    columns.slice(1).map((right, j) => ({
      top: 16 * rows[i],
      left: 16 * columns[j],
      bottom: Math.min(16 * bottom, grid.rows),
      right: Math.min(16 * right, grid.columns),
    })),
  );
}

function startTile(workspace: Workspace, task: FrameTask, tile: Tile, deblocker: Deblocker): TileCoder {
  const { header, switches, pictures } = task;
  tile.cdfs.set(task.cdfs);
  const coder = new ResidualCoder(workspace, tile, pictures.source, pictures.recon);
  const search = task.interSearch?.(coder) ?? new IntraSearch(coder, switches);
  return new TileCoder(coder, search, switches, deblocker, header.baseQIndex);
}

/** The loop has a function of its own because the engine optimises all of any function that loops much. */
function* codeSuperblocks(coder: TileCoder, tile: Tile, task: FrameTask, encoder: Av1SymbolEncoder): Generator<number> {
  const { top, left, bottom, right } = tile.bounds;
  const across = (tile.grid.columns + 15) >> 4;
  for (let row = top; row < bottom; row += 16) {
    for (let column = left; column < right; column += 16) {
      const index = (row >> 4) * across + (column >> 4);
      coder.code({ index, row, column, qIndex: task.qIndices[index], lambda: task.lambdas[index] });
      // Without loop filters nothing has to wait, and these are the frames with the most symbols.
      if (tile.lossless) {
        coder.recorder.stash();
        coder.recorder.replay(encoder, () => undefined);
      }
      if (task.sliced) yield 1;
    }
  }
}

/** Codes a frame in steps, after each of which it yields the number of superblocks just finished if it is `sliced`. */
export function* codeFrame(workspace: Workspace, task: FrameTask): Generator<number, CodedFrame> {
  const { sequence, header, switches, pictures, lambdas, fixedFilters } = task;
  const { source } = pictures;
  const grid = new BlockGrid(source.planes[0].width, source.planes[0].height);
  const chain = new LoopFilterChain(workspace, pictures, grid, switches, header.baseQIndex);
  const filters = { ...(fixedFilters ?? guessLoopFilters(header, switches, source.planes.length)) };
  const lossless = header.baseQIndex === 0;

  const tiles = [];
  for (const bounds of tileBounds(header.tiling, grid)) {
    const tile = new Tile({ sequence, header, grid }, bounds, workspace.cdfs);
    const coder = startTile(workspace, task, tile, chain.deblocker);
    const encoder = new Av1SymbolEncoder();
    yield* codeSuperblocks(coder, tile, task, encoder);
    coder.recorder.stash();
    tiles.push({ recorder: coder.recorder, encoder, cdfs: tile.cdfs.slice() });
  }

  const weights = lambdas.map((lambda) => 1 / lambda);
  const shown = lossless ? source : yield* chain.run(filters, fixedFilters !== undefined, weights, task.needsPicture);
  for (const { recorder, encoder, cdfs } of tiles) recorder.replay(encoder, chain.markWriter(encoder, cdfs, filters));
  return { tiles: tiles.map(({ encoder }) => encoder.finish()), filters, cdfs: tiles[0].cdfs, grid, shown };
}

/** Runs such steps without a pause. */
export function finish<Result>(steps: Generator<unknown, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
