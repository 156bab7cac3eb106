import { CodecError, invalidData, type PixelFormat, type Plane } from '@x/core';
import type { SnowRangeDecoder } from '@x/rangecoder';
import { MAX_REFERENCES, planeBands, planeShapes, type PlaneShape } from './geometry';
import { Reconstruction } from './reconstruct/reconstruction';
import { undoLowBandPrediction } from './reconstruct/residual';
import type { Reporter } from './report';
import { BandReader } from './syntax/bands';
import { readBlocks } from './syntax/blocks';
import { bandContexts, STATE_COUNT } from './syntax/contexts';
import type { Header } from './syntax/header';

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
  private readonly reconstruction: Reconstruction;
  private readonly bandReader: BandReader;
  private readonly packetCapacity: number;
  /** The prediction of one row of tiles. */
  private readonly strip: number;

  constructor({ width, height, format, simd }: StreamLayout) {
    const planes = planeShapes(width, height, format);
    // Lossless noise takes little more than a byte a sample.
    this.packetCapacity = 4 * planes.reduce((sum, plane) => sum + plane.bytes, 0);
    const stripBytes = 17 * (planes[0].canvasStride + 32);
    const spare = this.packetCapacity + STATE_COUNT + stripBytes + width;
    const { heap, kernels } = (this.reconstruction = new Reconstruction(planes, MAX_REFERENCES, spare, simd));
    this.format = format;
    this.states = heap.array(Uint8Array, STATE_COUNT);
    this.bandReader = new BandReader(heap, kernels, width, this.packetCapacity);
    this.strip = heap.alloc(stripBytes) + 16;
  }

  /** Decodes the blocks and planes of a packet, and returns views of the picture, which is now reference 0. */
  decode(data: Uint8Array, coder: SnowRangeDecoder, header: Header, reporter?: Reporter): Plane[] {
    const { reconstruction, states } = this;
    const { heap, grid, planes, store, canvas } = reconstruction;
    reconstruction.begin(header);
    if (!header.key) {
      const syntax = { states, grid, planeCount: planes.length, referenceCount: reconstruction.referenceCount };
      readBlocks(coder, syntax, reporter && ((x, y) => reporter.addBlock(grid, x, y)));
    }
    this.bandReader.open(data);
    for (const plane of planes) {
      for (const band of planeBands(plane, header.levels)) {
        this.bandReader.read(coder, states.byteOffset + bandContexts(plane.index, band), store, band);
        this.checkPosition(coder, data);
        if (band.orientation === 0) undoLowBandPrediction(heap.i16, store, band);
        reporter?.addBand(plane.index, band, heap.i16.subarray((store + band.origin) >> 1));
        canvas.place(header, plane, band, store);
      }
      canvas.invert(header, plane);
      this.addPrediction(header, plane);
    }
    // The format has no checksum, but an encoder ends within 255 of the interval's start and pads only with zeros.
    if (coder.offset > 255 || data.subarray(coder.position).some((byte) => byte !== 0)) {
      throw invalidData('the packet is damaged: it does not end where its last coefficient does');
    }
    return reconstruction.finish(header);
  }

  private checkPosition({ position }: SnowRangeDecoder, { length }: Uint8Array): void {
    if (position > length + 1) throw invalidData(`the packet is cut short or damaged: its ${length} bytes run out`);
    if (position > this.packetCapacity) {
      throw new CodecError('limit-exceeded', `a packet of ${length} bytes is too large for a picture of this size`);
    }
  }

  private addPrediction(header: Header, plane: PlaneShape): void {
    const { reconstruction, strip } = this;
    if (header.key) return reconstruction.output(header, plane, 0, plane.height, reconstruction.keyPrediction, 0);
    const predictor = reconstruction.predict(header, plane);
    const stride = plane.canvasStride + 32;
    for (let row = 0, top = -predictor.size >> 1; row < predictor.rows; row++, top += predictor.size) {
      predictor.blend(row, strip, stride);
      const y = Math.max(top, 0);
      reconstruction.output(
        header,
        plane,
        y,
        Math.min(top + predictor.size, plane.height),
        strip + (y - top) * stride,
        stride,
      );
    }
  }
}
