import type { Emphasis, FrameSetup } from '../portable/setup';
import type { Switches } from '../portable/switches';
import { NO_FRAME } from '../portable/syntax/constants';
import type { FrameHeader, LoopFilters } from '../syntax/frame-header';
import type { Sequence } from '../syntax/sequence';
import { guessLoopFilters, LoopFilterChain, type Pictures } from './filters/loop-filters';
import type { FrameBuffer } from './picture';
import { TileWriter } from './tile-writer';
import type { Fields, Workspace } from './workspace';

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
  /** How much errors count, if not all alike. */
  emphasis?: Fields<Emphasis> | undefined;
  /** The address of the quantiser matrices, if the header uses them. */
  matrices?: number | undefined;
  /** Whether what a decoder shows is needed. If not, a last filter is only chosen. */
  needsPicture: boolean;
  /** Whether to pause after every superblock. */
  sliced: boolean;
  /** Frame parameters that may not be changed. */
  fixedFilters?: LoopFilters | undefined;
  /** Opens the frame's core. */
  open: (setup: Fields<FrameSetup>) => void;
}

/** A coded frame. */
export interface CodedFrame {
  tiles: Uint8Array[];
  filters: LoopFilters;
  /** What the first tile ended with. */
  cdfs: Uint16Array;
  /** The one of the task's pictures that has what a decoder shows, if that was needed. */
  shown: FrameBuffer;
}

/** The bytes that the objects of a frame's core may take. Most are for a block on every 4x4 samples, and for finding copies. */
export function arenaBytes(width: number, height: number): number {
  return 17 * (width + 8) * (height + 8) + (1 << 20);
}

const FLAT = { peak: 0, floor: 0, knee: 0 };
/** All errors count alike. */
export const NO_EMPHASIS: Fields<Emphasis> = {
  luma: FLAT,
  chroma: FLAT,
  importance: 0,
  maskingQuarters: 0,
  segmentImportances: [],
};

function setupOf({ places }: Workspace, task: FrameTask): Fields<FrameSetup> {
  const { sequence, header, switches, pictures, matrices = 0, emphasis } = task;
  const { inter, baseQIndex, txModeSelect, deltaQLog2 = -1, chromaDelta = 0, segmentQIndices = [] } = header;
  const [skipModeRef0, skipModeRef1] = inter?.skipModeFrames ?? [NO_FRAME, NO_FRAME];
  const tools = {
    baseQIndex,
    deltaQLog2,
    chromaDelta,
    segmentQIndices,
    matrices,
    screenContent: header.screenContent ?? false,
    intraBlockCopy: header.intraBlockCopy ?? false,
    txModeSelect,
    filterIntra: sequence.filterIntra,
    inter: inter !== undefined,
    compound: inter?.compound ?? false,
    switchableFilter: inter?.switchableFilter ?? false,
    switchableMotionMode: inter?.switchableMotionMode ?? false,
    skipModeRef0,
    skipModeRef1,
  };
  const { source, recon, maps } = pictures;
  return {
    shape: source.geometry.shape,
    places,
    tools,
    emphasis: emphasis ?? NO_EMPHASIS,
    switches,
    source: source.address,
    recon: recon.address,
    maps,
  };
}

const hasLoopFilters = ({ baseQIndex, intraBlockCopy }: FrameHeader): boolean => baseQIndex > 0 && !intraBlockCopy;

/** A tile that has been searched. */
interface RecordedTile {
  /** The tokens of each superblock, by its number in the frame. */
  superblocks: Map<number, Int32Array>;
  cdfs: Uint16Array;
  /** Its bytes, if they did not have to wait. */
  data: Uint8Array | undefined;
}

/**
 * The loop filters are chosen from the finished picture, yet their parameters stand among the blocks, so tokens are kept
 * until then. Frames without filters, among them the lossless ones with the most tokens, are coded at once.
 */
function* recordTile(
  workspace: Workspace,
  task: FrameTask,
  tileRow: number,
  tileColumn: number,
): Generator<number, RecordedTile> {
  const { kernels, heap, places } = workspace;
  const { rows, columns } = task.header.tiling;
  const [top, bottom] = rows.slice(tileRow);
  const [left, right] = columns.slice(tileColumn);
  const writer = !hasLoopFilters(task.header) ? new TileWriter(workspace) : undefined;
  const superblocks = new Map<number, Int32Array>();
  workspace.cdfs.set(task.cdfs);
  kernels.startTile(16 * top, 16 * left, 16 * bottom, 16 * right);
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      const index = row * columns[columns.length - 1] + column;
      kernels.codeSuperblock(16 * row, 16 * column, task.qIndices[index], task.lambdas[index]);
      if (writer) writer.writeRecorded();
      else superblocks.set(index, heap.i32.slice(places.tokens >> 2, (places.tokens >> 2) + kernels.takeTokens()));
      if (task.sliced) yield 1;
    }
  }
  return { superblocks, cdfs: workspace.cdfs.slice(), data: writer?.finish() };
}

/** Codes a frame in steps, after each of which it yields the number of superblocks just finished if it is `sliced`. */
export function* codeFrame(workspace: Workspace, task: FrameTask): Generator<number, CodedFrame> {
  const { header, switches, pictures, lambdas, fixedFilters } = task;
  const { source } = pictures;
  task.open(setupOf(workspace, task));
  const recorded: RecordedTile[] = [];
  for (let row = 0; row + 1 < header.tiling.rows.length; row++) {
    for (let column = 0; column + 1 < header.tiling.columns.length; column++)
      recorded.push(yield* recordTile(workspace, task, row, column));
  }

  const chain = new LoopFilterChain(workspace, pictures, switches, header.baseQIndex);
  const filters = { ...(fixedFilters ?? guessLoopFilters(header, switches, source.planes.length)) };
  const weights = lambdas.map((lambda) => 1 / lambda);
  const shown = hasLoopFilters(header)
    ? yield* chain.run(filters, fixedFilters !== undefined, weights, task.needsPicture)
    : header.baseQIndex
      ? pictures.recon
      : source;
  const tiles = recorded.map((tile) => tile.data ?? chain.writeTile(tile.superblocks, tile.cdfs, filters));
  return { tiles, filters, cdfs: recorded[0].cdfs, shown };
}

/** Runs such steps without a pause. */
export function finish<Result>(steps: Generator<unknown, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
