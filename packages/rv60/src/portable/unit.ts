/** A frame's type, as its header codes it. */
export const enum FrameType {
  I,
  P,
  B,
}

/** A unit's kind, as it is coded (format.md, 4.2). */
export const enum Kind {
  Intra,
  Explicit,
  Skip,
  Merge,
}

/** The intra modes that have a name (6). From `FirstDirection` on, they turn from below left to above right. */
export const enum Mode {
  Planar,
  Dc,
  FirstDirection,
  Horizontal = 10,
  FirstFromAbove = 18,
  Vertical = 26,
  Count = 35,
}

/** Where a part's prediction comes from (8.1). The values lie above the intra modes, so a cell can hold either. */
export const enum Source {
  Forward = 64,
  Second,
  Backward,
  Both,
}

/** The shape of four equal parts, which is also that of a partitioned intra unit. */
export const QUARTERS = 3;

/** The number of parts in a shape (4.4). */
export function partCount(shape: i32): i32 {
  return shape === QUARTERS ? 4 : shape ? 2 : 1;
}

/** The QP that chooses codebooks (5.1). */
export function codeQp(qp: i32, bias: i32): i32 {
  if (!bias || qp > 25) return qp;
  return qp + (bias > 1 && qp < 19 ? 10 : 5);
}

/** A leaf of the quadtree. One object is reused for all of them. */
export class Unit {
  x: i32 = 0;
  y: i32 = 0;
  size: i32 = 0;
  kind: Kind = Kind.Intra;
  /** Any but 0 makes the unit partitioned. */
  shape: i32 = 0;

  /** Whether its luma has 4x4 transforms (5.3). */
  get hasSmallTransforms(): boolean {
    return this.shape !== 0 && this.size <= 16;
  }

  /** Its pattern book in a set (5.3). Tiles use this one and the next three. */
  get patternBook(): i32 {
    if (this.size === 8) return (this.kind === Kind.Intra ? 0 : 2) + (this.shape ? 1 : 0);
    return this.kind === Kind.Intra ? 4 : this.hasSmallTransforms ? 12 : 8;
  }
}

/** A rectangle with one motion. Objects are reused. */
export class Part {
  x: i32 = 0;
  y: i32 = 0;
  width: i32 = 0;
  height: i32 = 0;
  source: Source = Source.Forward;
  /** The vector for `Forward` or `Second`; 0 if unused. */
  forward: i32 = 0;
  /** 0 if unused. */
  backward: i32 = 0;

  /** Becomes the part of `unit` that an entry of the table of shapes describes. */
  place(unit: Unit, quarters: i32): void {
    const quarter = unit.size >> 2;
    this.x = unit.x + (quarters >> 12) * quarter;
    this.y = unit.y + ((quarters >> 8) & 15) * quarter;
    this.width = ((quarters >> 4) & 15) * quarter;
    this.height = (quarters & 15) * quarter;
  }

  /** Takes its motion from three words laid out as in a cell. */
  loadMotion(words: Int32Array, at: i32): void {
    this.forward = words[at];
    this.backward = words[at + 1];
    this.source = words[at + 2];
  }

  /** The opposite of {@link loadMotion}. */
  storeMotion(words: Int32Array, at: i32): void {
    words[at] = this.forward;
    words[at + 1] = this.backward;
    words[at + 2] = this.source;
  }
}
