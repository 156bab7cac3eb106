import { Shape } from '../setup';

/** How one plane lies in a picture. Sizes count samples; `stride` and `origin` count bytes. */
export class PlaneGeometry {
  readonly width: i32;
  readonly height: i32;
  /** The log2 of the subsampling. */
  readonly shift: i32;
  readonly border: i32;
  /** Rows in memory, borders included. */
  readonly rows: i32;
  readonly stride: i32;
  /** From the start of the picture to its first visible sample. */
  readonly origin: i32;

  constructor({ width, height, border }: Shape, shift: i32, start: i32) {
    this.width = (width + shift) >> shift;
    this.height = (height + shift) >> shift;
    this.shift = shift;
    this.border = border >> shift;
    this.rows = (((height + 63) & ~63) + 2 * border) >> shift;
    const stride = (2 * (((width + 63) & ~63) + 2 * border)) >> shift;
    this.stride = stride;
    this.origin = start + (border >> shift) * (stride + 2);
  }
}

/** The memory layout that all pictures of an encoder share: 16-bit samples, whole superblocks, and a border. */
export class Geometry {
  readonly shape: Shape;
  readonly planes: Array<PlaneGeometry>;
  /** The bytes of one picture. */
  readonly size: i32;

  constructor(shape: Shape) {
    const planes = new Array<PlaneGeometry>(shape.planeCount);
    let size = 0;
    for (let plane = 0; plane < shape.planeCount; plane++) {
      planes[plane] = new PlaneGeometry(shape, plane && shape.subsampling, size);
      size += planes[plane].rows * planes[plane].stride;
    }
    this.shape = shape;
    this.planes = planes;
    this.size = size;
  }
}

/** A picture in the heap. */
export class Picture {
  readonly address: i32;
  readonly planes: Array<PlaneGeometry>;

  constructor(geometry: Geometry, address: i32) {
    this.planes = geometry.planes;
    this.address = address;
  }

  /** The address of a sample. @inline */
  at(plane: i32, x: i32, y: i32): i32 {
    const { origin, stride } = this.planes[plane];
    return this.address + origin + y * stride + 2 * x;
  }
}
