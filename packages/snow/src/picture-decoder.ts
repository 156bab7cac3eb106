import { CodecError, Heap, invalidData, type PixelFormat, type Plane } from '@x/core';
import type { SnowRangeDecoder } from '@x/rangecoder';
import { MAX_REFERENCES, planeBands, planeShapes, storeBytes, type PlaneShape } from './geometry';
import { loadKernels, type Kernels } from './kernels';
import { Lattice } from './reconstruct/lattice';
import { allocatePicture, extendPlane, KEY_PREDICTION, viewPicture } from './reconstruct/pictures';
import { Predictor, sourceBytes } from './reconstruct/prediction';
import { Canvas, undoLowBandPrediction } from './reconstruct/residual';
import type { Reporter } from './report';
import { BandReader } from './syntax/bands';
import { readBlocks } from './syntax/blocks';
import { CellGrid } from './syntax/cells';
import { bandContexts, STATE_COUNT } from './syntax/contexts';
import { LOSSLESS, type Header } from './syntax/header';

/** The size and format of a stream, and which kernels to use. */
export interface StreamLayout {
  width: number;
  height: number;
  format: PixelFormat;
  simd?: boolean;
}

/** Decodes everything after the header. It owns the memory for one size and pixel format. */
export class PictureDecoder {
  readonly format: PixelFormat;
  /** Every range coder state. */
  readonly states: Uint8Array;
  private readonly heap: Heap;
  private readonly kernels: Kernels;
  private readonly planes: PlaneShape[];
  private readonly grid: CellGrid;
  private readonly bandReader: BandReader;
  private readonly packetCapacity: number;
  private readonly store: number;
  private readonly canvas: Canvas;
  private readonly predictor: Predictor;
  /** The prediction of one row of tiles. */
  private readonly strip: number;
  /** One for each reference; the planes take turns in them. */
  private readonly lattices: Lattice[] = [];
  /** Newest first. The first `referenceCount` are the references, and the next one is free. */
  private readonly pictures: number[][] = [];
  private referenceCount = 0;

  constructor({ width, height, format, simd }: StreamLayout) {
    const planes = (this.planes = planeShapes(width, height, format));
    const [luma] = planes;
    const pictureBytes = planes.reduce((sum, plane) => sum + plane.bytes, 0);
    // Lossless noise takes little more than a byte a sample.
    this.packetCapacity = 4 * pictureBytes;
    const fixed = 2 ** 18 + this.packetCapacity + storeBytes(luma) + 2 * luma.bytes + sourceBytes(luma) + pictureBytes;
    // Huge pictures get room for fewer references, rather than a heap that cannot exist.
    const references = Math.min(MAX_REFERENCES * (pictureBytes + 3 * luma.bytes), Math.max(2e9 - fixed, 0));
    const heap = (this.heap = new Heap(fixed + references, simd));
    const kernels = (this.kernels = loadKernels(heap));
    this.format = format;
    this.states = heap.array(Uint8Array, STATE_COUNT);
    this.grid = new CellGrid(width, height);
    this.bandReader = new BandReader(heap, kernels, width, this.packetCapacity);
    this.store = heap.alloc(storeBytes(luma));
    this.canvas = new Canvas(heap, kernels, luma);
    this.predictor = new Predictor(heap, kernels, luma);
    this.strip = heap.alloc(17 * (luma.canvasStride + 32)) + 16;
  }

  /** Decodes the blocks and planes of a packet, and returns views of the picture, which is now reference 0. */
  decode(data: Uint8Array, coder: SnowRangeDecoder, header: Header, reporter?: Reporter): Plane[] {
    const { heap, grid, states, planes, store } = this;
    if (header.key) {
      this.referenceCount = 0;
    } else {
      grid.setDepth(header.depth);
      const syntax = { states, grid, planeCount: planes.length, referenceCount: this.referenceCount };
      readBlocks(coder, syntax, reporter && ((x, y) => reporter.addBlock(grid, x, y)));
    }
    const picture = (this.pictures[this.referenceCount] ??= allocatePicture(heap, planes));
    this.bandReader.open(data);
    for (const plane of planes) {
      const bands = planeBands(plane, header.levels);
      for (const band of bands) {
        this.bandReader.read(coder, states.byteOffset + bandContexts(plane.index, band), store, band);
        this.checkPosition(coder, data);
        if (band.orientation === 0) undoLowBandPrediction(heap.i16, store, band);
        reporter?.addBand(plane.index, band, heap.i16.subarray((store + band.origin) >> 1));
      }
      this.canvas.rebuild(header, plane, bands, store);
      this.addPrediction(header, plane, picture[plane.index]);
      extendPlane(heap, this.kernels, plane, picture[plane.index]);
    }
    // The format has no checksum, but an encoder ends within 255 of the interval's start and pads only with zeros.
    if (coder.offset > 255 || data.subarray(coder.position).some((byte) => byte !== 0)) {
      throw invalidData('the packet is damaged: it does not end where its last coefficient does');
    }
    this.pictures.unshift(...this.pictures.splice(this.referenceCount, 1));
    this.referenceCount = Math.min(this.referenceCount + 1, header.maxReferences);
    return viewPicture(heap, planes, picture);
  }

  private checkPosition({ position }: SnowRangeDecoder, { length }: Uint8Array): void {
    if (position > length + 1) throw invalidData(`the packet is cut short or damaged: its ${length} bytes run out`);
    if (position > this.packetCapacity) {
      throw new CodecError('limit-exceeded', `a packet of ${length} bytes is too large for a picture of this size`);
    }
  }

  private addPrediction(header: Header, plane: PlaneShape, samples: number): void {
    const { kernels, predictor, strip } = this;
    const { width, height, stride, canvasStride } = plane;
    const canvas = this.canvas.address;
    const gain = header.qlog === LOSSLESS ? 16 : 1;
    if (header.key) {
      this.heap.i16.fill(KEY_PREDICTION, strip >> 1, (strip + canvasStride) >> 1);
      kernels.addResidual(samples, stride, strip, 0, canvas, canvasStride, width, height, gain);
      return;
    }
    const lattices = this.pictures.slice(0, this.referenceCount).map((reference, i) => {
      const lattice = (this.lattices[i] ??= new Lattice(this.heap, kernels, this.planes[0]));
      lattice.open(plane, reference[plane.index]);
      return lattice;
    });
    predictor.open(header, plane, this.grid, lattices);
    for (const lattice of lattices) lattice.filter(header.filters[plane.index && 1].taps);
    const stripStride = canvasStride + 32;
    for (let row = 0, top = -predictor.size >> 1; row < predictor.rows; row++, top += predictor.size) {
      predictor.blend(row, strip, stripStride);
      const y = Math.max(top, 0);
      const lines = Math.min(top + predictor.size, height) - y;
      const prediction = strip + (y - top) * stripStride;
      const residual = canvas + y * canvasStride;
      kernels.addResidual(
        samples + y * stride,
        stride,
        prediction,
        stripStride,
        residual,
        canvasStride,
        width,
        lines,
        gain,
      );
    }
  }
}
