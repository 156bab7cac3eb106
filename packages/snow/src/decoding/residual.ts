import type { Heap } from '@x/core/kit';
import type { Band, PlaneShape } from '../syntax/geometry';
import type { Kernels } from './module';
import { LOSSLESS, type Header } from '../syntax/header';

/** A step is in 2048ths of a canvas unit. */
export const UNIT_STEP = 2048;

/** The quantiser step of a band. */
export function bandStep(header: Header, plane: number, band: Band): number {
  if (header.qlog === LOSSLESS) return UNIT_STEP;
  const entry = band.orientation && 2 * band.level + (band.orientation === 3 ? 2 : 1);
  const qlog = Math.min(Math.max(header.qlog + header.quantTables[plane && 1][entry], 0), 512);
  return Math.round(128 * 2 ** ((qlog & 31) / 32)) << (qlog >> 5);
}

function bandBias(header: Header, step: number): number {
  return header.qlog === LOSSLESS ? 0 : (header.qbias * step) >> 3;
}

/** The canvas, on which one plane at a time goes from quantised bands to a residual. */
export class Canvas {
  readonly address: number;
  readonly scratch: number;

  constructor(
    heap: Heap,
    private readonly kernels: Kernels,
    luma: PlaneShape,
  ) {
    this.address = heap.alloc(luma.canvasStride * luma.height);
    this.scratch = heap.alloc(luma.canvasStride + 160);
  }

  /** Dequantises a band of `store`. Bands must come in coding order: each may spill into those to its right. */
  place(header: Header, plane: PlaneShape, band: Band, store: number): void {
    const step = bandStep(header, plane.index, band);
    const bias = bandBias(header, step);
    const to = this.address + band.canvasOrigin;
    this.kernels.dequantise(
      to,
      band.canvasStride,
      store + band.origin,
      band.stride,
      band.width,
      band.height,
      step,
      bias,
    );
  }

  /** Dequantises a band's list. It counts on the zeros that the last plane's output left here. */
  scatter(header: Header, plane: PlaneShape, band: Band, store: number): void {
    const step = bandStep(header, plane.index, band);
    const to = this.address + band.canvasOrigin;
    this.kernels.scatterBand(to, band.canvasStride, store + band.list, band.height, step, bandBias(header, step));
  }

  /** Runs the inverse transform. */
  invert(header: Header, plane: PlaneShape): void {
    const { kernels, address } = this;
    for (let k = header.levels - 1; k >= 0; k--) {
      kernels.inversePass(
        address,
        plane.canvasStride << k,
        plane.width >> k,
        plane.height >> k,
        header.wavelet,
        this.scratch,
      );
    }
  }
}
