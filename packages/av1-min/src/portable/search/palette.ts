import { PRED_SIZE, PRED_STRIDE } from '../layout';
import { Block } from '../syntax/block';
import { PALETTE_COLORS } from '../syntax/constants';
import {
  cachedColorAfter,
  MAP_STRIDE,
  NO_COLOR,
  writeColorIndex,
  writeColorMap,
  writePalette,
} from '../syntax/palette';
import { Residual } from '../syntax/residual';
import { BIT, SymbolSink } from '../syntax/symbols';
import { ColorClusters, colorDistance, nearestColor } from './palette-colors';
import { ResidualCoder } from './residual-coder';

/** About how many bits a colour saves if it comes from the cache. */
const CACHED_COLOR_BITS = 6;

/** A palette is not tried where another mode costs less than this. */
export const LEAST_PALETTE_BITS = 24;

/** Finds a block's palette for luma or, as plane 1, for chroma, and holds its colour map and its prediction. */
export class PaletteSearch {
  /** The address of the prediction. For chroma, that of V follows. */
  readonly prediction: i32;
  /** The rate of the colour map that was painted last. */
  mapRate: i32 = 0;
  private readonly coder: ResidualCoder;
  private readonly plane: i32;
  private readonly clusters: ColorClusters = new ColorClusters();
  /** The colour map of the palette at hand, and that of the best so far. */
  private map: Uint8Array = new Uint8Array(64 * MAP_STRIDE);
  private bestMap: Uint8Array = new Uint8Array(64 * MAP_STRIDE);
  /** The source's colours, laid out like the map, and the size of the part of it that is inside the picture. */
  private readonly samples: Int32Array = new Int32Array(64 * MAP_STRIDE);
  private width: i32 = 0;
  private height: i32 = 0;
  /** What a unit of squared error costs in this block. */
  private weight: f64 = 0;
  /** The rate of the index that was chosen last. */
  private indexRate: i32 = 0;
  /** The palette at hand, rising, and the best so far. */
  private colors: Int32Array = new Int32Array(PALETTE_COLORS);
  private bestColors: Int32Array = new Int32Array(PALETTE_COLORS);

  constructor(coder: ResidualCoder, plane: i32) {
    this.coder = coder;
    this.plane = plane;
    this.prediction = coder.context.reserve((1 + plane) * PRED_SIZE);
  }

  /** Gives a block whose mode is DC the palette that looks best, and paints it. Returns whether there is any. */
  find(block: Block, layout: Residual): boolean {
    const { clusters } = this;
    if (!this.gather(layout) || clusters.distinct < 2) return false;
    let best = Infinity;
    let bestSize = 0;
    let bestMapRate = 0;
    this.weight = this.coder.tile.lossless ? 1 : this.coder.sampleWeight(this.plane);
    clusters.grow();
    for (let misses = 0; misses < 2 && clusters.size < Math.min(clusters.distinct, PALETTE_COLORS); misses++) {
      clusters.grow();
      const size = this.takeClusters(block);
      const cost = size < 2 ? Infinity : this.apply(block, size);
      if (cost >= best) continue;
      best = cost;
      bestSize = size;
      bestMapRate = this.mapRate;
      misses = -1;
      this.swapWithBest();
    }
    if (!bestSize) return false;
    this.swapWithBest();
    this.mapRate = bestMapRate;
    this.giveColors(block, bestSize);
    this.paint(layout);
    return true;
  }

  /** Writes the colour map of a block, if it kept the palette that it was given last. */
  writeMap(sink: SymbolSink, block: Block): void {
    const size = block.paletteSize(this.plane);
    if (size) writeColorMap(sink, this.map, this.plane, size, this.width, this.height);
  }

  private swapWithBest(): void {
    const { colors, map } = this;
    this.colors = this.bestColors;
    this.bestColors = colors;
    this.map = this.bestMap;
    this.bestMap = map;
  }

  /** Reads and counts the source's colours, unless there are too many. */
  private gather({ x, y, widthLog2, heightLog2 }: Residual): boolean {
    const { machine, source, tile } = this.coder;
    const { plane } = this;
    const { shift } = source.planes[plane];
    this.width = Math.min(1 << widthLog2, ((4 * tile.grid.columns) >> shift) - x);
    this.height = Math.min(1 << heightLog2, ((4 * tile.grid.rows) >> shift) - y);
    this.clusters.clear();
    for (let row = 0; row < this.height; row++) {
      const high = source.at(plane, x, y + row) >> 1;
      const low = source.at(2 * plane, x, y + row) >> 1;
      for (let i = 0; i < this.width; i++) {
        const color = (machine.u16[high + i] << 16) | (plane && machine.u16[low + i]);
        this.samples[row * MAP_STRIDE + i] = color;
        if (!this.clusters.add(color)) return false;
      }
    }
    return true;
  }

  /** Makes a palette of the clusters, with cached colours where those are near enough. Returns its size. */
  private takeClusters(block: Block): i32 {
    const { clusters, colors, coder, plane } = this;
    let size = 0;
    for (let i = 0; i < clusters.size; i++) {
      const centre = clusters.centres[i];
      let color = centre;
      let tolerance = coder.tile.lossless ? 0 : (CACHED_COLOR_BITS * BIT * coder.lambda) / (clusters.population(i) + 1);
      let cached = cachedColorAfter(coder.tile, block, plane, -1);
      for (; cached < NO_COLOR; cached = cachedColorAfter(coder.tile, block, plane, cached)) {
        const near = (cached << 16) | (centre & 0xffff);
        if (colorDistance(near, centre) > tolerance) continue;
        tolerance = colorDistance(near, centre);
        color = near;
      }
      let at = 0;
      while (at < size && colors[at] < color) at++;
      if (at < size && colors[at] === color) continue;
      for (let j = size++; j > at; j--) colors[j] = colors[j - 1];
      colors[at] = color;
    }
    return size;
  }

  private giveColors(block: Block, size: i32): void {
    const { colors, plane } = this;
    if (plane) block.paletteSizeUv = size;
    else block.paletteSizeY = size;
    for (let i = 0; i < size; i++) {
      block.colors[PALETTE_COLORS * plane + i] = colors[i] >> 16;
      if (plane) block.colors[2 * PALETTE_COLORS + i] = colors[i] & 0xffff;
    }
  }

  /** Gives the block the palette at hand and makes its map. Returns their cost, as if there were no residual. */
  private apply(block: Block, size: i32): f64 {
    const { plane, coder } = this;
    this.giveColors(block, size);
    const cost = this.chooseIndices(size);
    writePalette(coder.counter, coder.tile, block, plane);
    return cost + coder.lambda * coder.counter.take();
  }

  /** Makes the map, and returns its cost. */
  private chooseIndices(size: i32): f64 {
    const { map } = this;
    let total: f64 = 0;
    let cost: f64 = 0;
    this.mapRate = 0;
    for (let y = 0; y < this.height; y++) {
      for (let x = 0, at = y * MAP_STRIDE; x < this.width; x++, at++) {
        // A repeat keeps `cost` and `indexRate` from the sample before.
        if (x > 1 && y > 0 && this.isLikeLeft(at)) map[at] = map[at - 1];
        else cost = this.chooseIndex(at, x, y, size);
        total += cost;
        this.mapRate += this.indexRate;
      }
    }
    return total;
  }

  /** Whether a sample has the colour and the neighbours of the one before it, and so the same index and cost. @inline */
  private isLikeLeft(at: i32): boolean {
    const { map, samples } = this;
    const corner = map[at - MAP_STRIDE - 1];
    const isFlatAbove = corner === map[at - MAP_STRIDE] && corner === map[at - MAP_STRIDE - 2];
    return samples[at] === samples[at - 1] && map[at - 1] === map[at - 2] && isFlatAbove;
  }

  /** A sample gets the nearest colour, or a neighbour's if that is cheaper. Returns the cost. @inline */
  private chooseIndex(at: i32, x: i32, y: i32, size: i32): f64 {
    const { map, colors, plane } = this;
    const { counter, lambda, tile } = this.coder;
    const color = this.samples[at];
    const left = x ? map[at - 1] : -1;
    const above = y ? map[at - MAP_STRIDE] : -1;
    const corner = x && y ? map[at - MAP_STRIDE - 1] : -1;
    const nearest = left >= 0 && colors[left] === color ? left : nearestColor(colors, size, color);
    let best = Infinity;
    for (let i = 0; i < 3; i++) {
      const index = i === 0 ? nearest : i === 1 ? left : above;
      if (i > 0 && (index < 0 || index === nearest || tile.lossless || (i === 2 && above === left))) continue;
      const distortion = this.weight * colorDistance(color, colors[index]);
      if (distortion >= best) continue;
      if (at) writeColorIndex(counter, plane, size, index, left, above, corner);
      const rate = counter.take();
      const cost = distortion + lambda * rate;
      if (cost >= best) continue;
      best = cost;
      this.indexRate = rate;
      map[at] = index;
    }
    return best;
  }

  /** Makes the prediction. Beyond the picture, the last column and row repeat. */
  private paint({ widthLog2, heightLog2 }: Residual): void {
    const { u16 } = this.coder.machine;
    for (let y = 0; y < 1 << heightLog2; y++) {
      const row = Math.min(y, this.height - 1) * MAP_STRIDE;
      for (let x = 0, at = (this.prediction + y * PRED_STRIDE) >> 1; x < 1 << widthLog2; x++, at++) {
        const color = this.colors[this.map[row + Math.min(x, this.width - 1)]];
        u16[at] = color >> 16;
        if (this.plane) u16[at + (PRED_SIZE >> 1)] = color & 0xffff;
      }
    }
  }
}
