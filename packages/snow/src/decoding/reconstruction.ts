import type { Plane } from '@x/core';
import { Heap } from '@x/core/kit';
import { planeBands, storeBytes, type Band, type PlaneShape } from '../syntax/geometry';
import { loadDecoderModule, type DecoderModule, type Kernels } from './module';
import { cellEntries, CellGrid } from '../portable/syntax/cells';
import { LOSSLESS, type Header } from '../syntax/header';
import { Lattice } from './lattice';
import { allocatePicture, viewPicture } from './pictures';
import { Predictor, sourceBytes } from './prediction';
import { Canvas } from './residual';

/** Key frames are predicted from mid-grey, in sixteenths. */
const KEY_PREDICTION = 2048;

/** Where the 16-bit prediction of a plane's sample (0, 0) lies, and the bytes from row to row. */
export interface Prediction {
  address: number;
  stride: number;
}

/** The stride of a prediction, with room for the tiles that hang over. */
export function predictionStride(plane: PlaneShape): number {
  return plane.canvasStride + 32;
}

/** A lossless residual is in samples, and any other in sixteenths. */
function gainOf(header: Header): number {
  return header.qlog === LOSSLESS ? 16 : 1;
}

/** The way from cells and quantised bands to pictures. The decoder and the encoder share it, so they cannot drift. */
export class Reconstruction {
  readonly heap: Heap;
  readonly module: DecoderModule;
  readonly kernels: Kernels;
  readonly grid: CellGrid;
  /** The quantised bands of the plane at hand. */
  readonly store: number;
  readonly canvas: Canvas;
  referenceCount = 0;
  /** One row serves for all. */
  private readonly keyPrediction: Prediction;
  private readonly predictor: Predictor;
  /** One for each reference; the planes take turns in them. */
  private readonly lattices: Lattice[] = [];
  /** Newest first. The first `referenceCount` are the references, and the next one is being made. */
  private readonly pictures: number[][] = [];
  /** The bands of each plane, by the number of levels. */
  private readonly bandLists: Band[][][] = [];

  /** Makes a heap with `spare` bytes left for the caller. Memory for a reference is touched only once it is used. */
  constructor(
    readonly planes: PlaneShape[],
    maxReferences: number,
    spare: number,
    simd?: boolean,
  ) {
    const [luma] = planes;
    const pictureBytes = planes.reduce((sum, plane) => sum + plane.bytes, 0);
    const fixed =
      2 ** 17 + 16 * luma.stride + spare + storeBytes(luma) + 2 * luma.bytes + 2 * sourceBytes(luma) + pictureBytes;
    // Huge pictures get room for fewer references, rather than a heap that cannot exist.
    const references = Math.min(maxReferences * (pictureBytes + 3 * luma.bytes), Math.max(2e9 - fixed, 0));
    const heap = (this.heap = new Heap(fixed + references, simd));
    this.module = loadDecoderModule(heap);
    const kernels = (this.kernels = this.module.kernels);
    this.grid = new CellGrid(luma.width, luma.height, heap.array(Int16Array, cellEntries(luma.width, luma.height)));
    this.store = heap.alloc(storeBytes(luma));
    this.canvas = new Canvas(heap, kernels, luma);
    this.predictor = new Predictor(heap, this.module, luma);
    const grey = heap.array(Int16Array, luma.canvasStride >> 1).fill(KEY_PREDICTION);
    this.keyPrediction = { address: grey.byteOffset, stride: 0 };
  }

  /** Starts a frame. */
  begin(header: Header): void {
    if (header.key) this.referenceCount = 0;
    this.grid.setDepth(header.depth);
    this.pictures[this.referenceCount] ??= allocatePicture(this.heap, this.planes);
  }

  /** The bands of a plane, in coding order. */
  bands({ levels }: Header, plane: PlaneShape): Band[] {
    return (this.bandLists[levels] ??= this.planes.map((each) => planeBands(each, levels)))[plane.index];
  }

  /** The prediction of a plane in a key frame, or else that which the grid gives, blended into `room`. */
  predict(header: Header, plane: PlaneShape, room: Prediction): Prediction {
    if (header.key) return this.keyPrediction;
    this.openPredictor(header, plane);
    this.predictor.core.blendPlane(room.address, room.stride, 0, 0, 0, 0);
    return room;
  }

  /** Makes a plane out of its prediction and the canvas. */
  output(header: Header, plane: PlaneShape, { address, stride }: Prediction): void {
    const { width, height, canvasStride } = plane;
    const to = this.pictures[this.referenceCount][plane.index];
    const residual = this.canvas.address;
    this.kernels.addResidual(to, plane.stride, address, stride, residual, canvasStride, width, height, gainOf(header));
  }

  /** Does both of the above a row of tiles at a time, so that `strip` needs room for only one. */
  predictAndOutput(header: Header, plane: PlaneShape, strip: Prediction): void {
    if (header.key) return this.output(header, plane, this.keyPrediction);
    this.openPredictor(header, plane);
    const to = this.pictures[this.referenceCount][plane.index];
    const { address, stride } = strip;
    this.predictor.core.blendPlane(address, stride, to, this.canvas.address, plane.canvasStride, gainOf(header));
  }

  /** Views of the picture that is being made. */
  view(): Plane[] {
    return viewPicture(this.heap, this.planes, this.pictures[this.referenceCount]);
  }

  /** Makes the new picture reference 0, and returns views of it. Only the planes that were `made` can be predicted from. */
  finish(header: Header, made = this.planes): Plane[] {
    const { heap, planes } = this;
    const [picture] = this.pictures.splice(this.referenceCount, 1);
    for (const { index, stride, width, height } of made)
      this.predictor.core.extendPlane(picture[index], stride, width, height);
    this.pictures.unshift(picture);
    this.referenceCount = Math.min(this.referenceCount + 1, header.maxReferences);
    return viewPicture(heap, planes, picture);
  }

  private openPredictor(header: Header, plane: PlaneShape): void {
    const lattices = this.pictures.slice(0, this.referenceCount).map((reference, i) => {
      const lattice = (this.lattices[i] ??= new Lattice(this.heap, this.kernels, this.planes[0]));
      lattice.open(plane, reference[plane.index], header.filters[plane.index && 1].taps);
      return lattice;
    });
    this.predictor.open(header, plane, this.grid, lattices);
  }
}
