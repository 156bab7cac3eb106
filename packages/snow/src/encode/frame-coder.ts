import { copyPlane, type Plane } from '@x/core';
import { SnowRangeEncoder } from '@x/rangecoder';
import { planeShapes, type PlaneShape } from '../geometry';
import { Reconstruction } from '../reconstruct/reconstruction';
import { STATE_COUNT } from '../syntax/contexts';
import { initialHeader, LOSSLESS } from '../syntax/header';
import { writeBlocks } from '../syntax/write-blocks';
import { writeHeader } from '../syntax/write-header';
import { BandCoder } from './band-coder';
import { frameHeader } from './frame-header';
import { loadEncoderKernels, type EncoderKernels } from './kernels';
import type { MotionField } from './motion/field';
import type { Settings } from './settings';

/** One frame to code. */
export interface FrameJob {
  planes: Plane[];
  qlog: number;
  /** For each 16x16 block, the step that it deserves as a multiple of the frame's. */
  blockScales: Float32Array;
  /** None for a key frame. */
  motion: MotionField | undefined;
}

/** A frame's packet, and the planes that a decoder makes of it. */
export interface CodedFrame {
  data: Uint8Array;
  planes: Plane[];
}

/** Predicts, transforms, quantises and writes frames, and rebuilds them as a decoder will. */
export class FrameCoder {
  private readonly reconstruction: Reconstruction;
  private readonly kernels: EncoderKernels;
  private readonly states = new Uint8Array(STATE_COUNT);
  private readonly bandCoder: BandCoder;
  private readonly source: number;
  private readonly prediction: number;
  /** The frame at hand. */
  private header = initialHeader();
  private coder = new SnowRangeEncoder();
  private planes: Plane[] = [];

  constructor(private readonly settings: Settings) {
    const planes = planeShapes(settings.width, settings.height, settings.format);
    const [luma] = planes;
    const predictionBytes = (luma.canvasStride + 32) * (luma.height + 32);
    const spare = luma.bytes + predictionBytes + BandCoder.bytes(luma);
    const { heap } = (this.reconstruction = new Reconstruction(planes, settings.references, spare, settings.simd));
    this.kernels = loadEncoderKernels(heap);
    this.source = heap.alloc(luma.bytes);
    this.prediction = heap.alloc(predictionBytes) + 8 * (luma.canvasStride + 32) + 16;
    this.bandCoder = new BandCoder(this.reconstruction, this.kernels, settings.lossless ? 0 : settings.quantiserPasses);
  }

  /** Starts a frame and returns a view of its reconstructed luma, which is all that the next motion search waits for. */
  codeLuma({ planes, qlog, blockScales, motion }: FrameJob): Plane {
    const { reconstruction, states } = this;
    const { grid } = reconstruction;
    const header = frameHeader(this.settings, !motion, qlog, motion?.depth ?? this.header.depth);
    const coder = (this.coder = new SnowRangeEncoder());
    writeHeader(coder, states, header, this.header);
    this.header = header;
    reconstruction.begin(header);
    if (motion) {
      grid.cells.set(motion.cells, grid.at(0, 0));
      writeBlocks(coder, { states, grid, planeCount: planes.length, referenceCount: reconstruction.referenceCount });
    }
    this.planes = planes;
    this.bandCoder.open(header, blockScales);
    this.codePlane(reconstruction.planes[0]);
    return reconstruction.view()[0];
  }

  /** Writes luma, codes chroma, and returns the frame's packet and views of its reconstruction. */
  codeChroma(): CodedFrame {
    const { reconstruction, header } = this;
    for (const plane of reconstruction.planes) {
      if (plane.index > 0) this.codePlane(plane);
      this.bandCoder.write(this.coder, this.states, plane, reconstruction.bands(header, plane));
    }
    const bytes = this.coder.finish();
    // FFmpeg refuses a packet that is used up before its last block. Two zeros always prevent that.
    const data = new Uint8Array(bytes.length + 2);
    data.set(bytes);
    return { data, planes: reconstruction.finish(header) };
  }

  /** Leaves the plane's quantised bands in the store. */
  private codePlane(plane: PlaneShape): void {
    const { reconstruction, kernels, header } = this;
    const { heap, canvas, store } = reconstruction;
    const { width, height, stride, canvasStride } = plane;
    const lossless = header.qlog === LOSSLESS;
    copyPlane(this.planes[plane.index], { data: heap.u8.subarray(this.source), width, height, stride });
    const [prediction, predictionStride] = this.predict(plane);
    kernels.subtractPrediction(
      canvas.address,
      canvasStride,
      this.source,
      stride,
      prediction,
      predictionStride,
      width,
      height,
      lossless ? 4 : 0,
    );
    for (let k = 0; k < header.levels; k++) {
      kernels.forwardPass(canvas.address, canvasStride << k, width >> k, height >> k, header.wavelet, canvas.scratch);
    }

    const bands = reconstruction.bands(header, plane);
    this.bandCoder.quantise(plane, bands);
    for (const band of bands) canvas.place(header, plane, band, store);
    canvas.invert(header, plane);
    reconstruction.output(header, plane, 0, height, prediction, predictionStride);
  }

  private predict(plane: PlaneShape): [address: number, stride: number] {
    if (this.header.key) return [this.reconstruction.keyPrediction, 0];
    const predictor = this.reconstruction.predict(this.header, plane);
    const stride = plane.canvasStride + 32;
    for (let row = 0; row < predictor.rows; row++) {
      predictor.blend(row, this.prediction + (row * predictor.size - (predictor.size >> 1)) * stride, stride);
    }
    return [this.prediction, stride];
  }
}
