import { PALETTE_COLORS } from '../syntax/constants';

/** A block with more different colours than this gets no palette. */
const MAX_DISTINCT = 128;
const HASH_BITS = 9;
const LLOYD_ROUNDS = 2;

/** A colour is one number: Y or U in its high half, and V in its low half. */
export function colorDistance(a: i32, b: i32): i32 {
  const high = (a >> 16) - (b >> 16);
  const low = (a & 0xffff) - (b & 0xffff);
  return high * high + low * low;
}

/** The index of the first of `size` colours that is nearest to another. */
export function nearestColor(colors: Int32Array, size: i32, color: i32): i32 {
  // With the index in the low bits of the distance, the search needs no branch.
  let least = colorDistance(color, colors[0]) * PALETTE_COLORS;
  for (let i = 1; i < size; i++) least = Math.min(least, colorDistance(color, colors[i]) * PALETTE_COLORS + i);
  return least & (PALETTE_COLORS - 1);
}

/** Counts the colours of a block, and clusters them into ever larger palettes. */
export class ColorClusters {
  /** How many different colours there are, and how many clusters. */
  distinct: i32 = 0;
  size: i32 = 0;
  readonly centres: Int32Array = new Int32Array(PALETTE_COLORS);
  private readonly colors: Int32Array = new Int32Array(MAX_DISTINCT);
  private readonly counts: Int32Array = new Int32Array(MAX_DISTINCT);
  /** By hash, a place in `colors`. Stale entries do no harm, since each is checked. */
  private readonly places: Uint8Array = new Uint8Array(1 << HASH_BITS);
  /** For each cluster: the sums of both halves of its colours, and their number. */
  private readonly sums: Int32Array = new Int32Array(3 * PALETTE_COLORS);

  clear(): void {
    this.distinct = this.size = 0;
  }

  /** Counts a sample, and returns whether there was room for its colour. @inline */
  add(color: i32): boolean {
    const hash = Math.imul(color, -0x61c8864f) >>> (32 - HASH_BITS);
    let place = this.places[hash];
    if (place >= this.distinct || this.colors[place] !== color) {
      for (place = 0; place < this.distinct && this.colors[place] !== color;) place++;
      if (place === MAX_DISTINCT) return false;
      if (place === this.distinct) this.counts[this.distinct++] = 0;
      this.colors[place] = color;
      this.places[hash] = place;
    }
    this.counts[place] += 1;
    return true;
  }

  /** The cluster that is nearest to a colour. */
  nearest(color: i32): i32 {
    return nearestColor(this.centres, this.size, color);
  }

  /** Adds a cluster at the colour that is served worst, and lets all settle. */
  grow(): void {
    const { colors, counts, centres } = this;
    let worst: f64 = -1;
    for (let i = 0; i < this.distinct; i++) {
      const distance: f64 = this.size ? colorDistance(colors[i], centres[this.nearest(colors[i])]) : 1;
      if (distance * counts[i] <= worst) continue;
      worst = distance * counts[i];
      centres[this.size] = colors[i];
    }
    this.size++;
    for (let round = 0; round < LLOYD_ROUNDS && this.size > 1; round++) this.recentre();
  }

  private recentre(): void {
    const { colors, counts, sums } = this;
    for (let i = 0; i < 3 * this.size; i++) sums[i] = 0;
    for (let i = 0; i < this.distinct; i++) {
      const at = 3 * this.nearest(colors[i]);
      sums[at] += counts[i] * (colors[i] >> 16);
      sums[at + 1] += counts[i] * (colors[i] & 0xffff);
      sums[at + 2] += counts[i];
    }
    for (let i = 0; i < this.size; i++) {
      const count = sums[3 * i + 2];
      if (count) this.centres[i] = (Math.round(sums[3 * i] / count) << 16) | Math.round(sums[3 * i + 1] / count);
    }
  }

  /** How many samples are nearest to a cluster. */
  population(cluster: i32): i32 {
    return this.sums[3 * cluster + 2];
  }
}
