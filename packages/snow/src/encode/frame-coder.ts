import { copyPlane, type Plane } from '@x/core';
import { SnowRangeEncoder } from '@x/rangecoder';
import { planeBands, planeShapes, storeBytes, type Band, type PlaneShape } from '../geometry';
import { Reconstruction } from '../reconstruct/reconstruction';
import { bandStep, predictLowBand, undoLowBandPrediction, UNIT_STEP } from '../reconstruct/residual';
import { bandContexts, STATE_COUNT } from '../syntax/contexts';
import { initialHeader, LOSSLESS, type Header } from '../syntax/header';
import { writeBand } from '../syntax/write-bands';
import { writeBlocks } from '../syntax/write-blocks';
import { writeHeader } from '../syntax/write-header';
import { frameHeader } from './frame-header';
import { loadEncoderKernels, type EncoderKernels } from './kernels';
import { LevelCosts } from './level-costs';
import type { MotionField } from './motion/field';
import { optimiseBand, type PricedBand } from './optimise-band';
import type { Settings } from './settings';

/** One frame to code. */
export interface FrameJob {
  planes: Plane[];
  qlog: number;
  /** For each 16x16 block, to add to log2 of the step. Snow has one step a frame, so it moves lambda instead. */
  blockOffsets: Float32Array;
  /** None for a key frame. */
  motion: MotionField | undefined;
}

/** A frame's packet, and the planes that a decoder makes of it. */
export interface CodedFrame {
  data: Uint8Array;
  planes: Plane[];
}

/** With these limits, LL's differences and all activities fit 16 bits. */
const MAX_LOW_LEVEL = 4095;
const MAX_LEVEL = 8191;

/** What a bit is worth, in squared steps. */
const KEY_LAMBDA = 0.12;
const INTER_LAMBDA = 0.14;
/** What is added before a magnitude is rounded down: in LL, ahead of optimisation, and without it. */
const LOW_ROUNDING = 0.3;
const FIRST_ROUNDING = 0.35;
const FINAL_ROUNDING = 0.22;

/** Predicts, transforms, quantises and writes frames, and rebuilds them as a decoder will. */
export class FrameCoder {
  private readonly reconstruction: Reconstruction;
  private readonly kernels: EncoderKernels;
  private readonly states = new Uint8Array(STATE_COUNT);
  /** By the band's first state. */
  private readonly levelCosts = new Map<number, LevelCosts>();
  private readonly source: number;
  private readonly prediction: number;
  /** Laid out like the coefficient store. */
  private readonly activities: number;
  /** Four bytes for each entry of the store. */
  private readonly events: number;
  /** The frame at hand. */
  private header = initialHeader();
  private coder = new SnowRangeEncoder();
  private planes: Plane[] = [];
  private lambdas = new Float32Array();

  constructor(private readonly settings: Settings) {
    const planes = planeShapes(settings.width, settings.height, settings.format);
    const [luma] = planes;
    const predictionBytes = (luma.canvasStride + 32) * (luma.height + 32);
    const spare = luma.bytes + predictionBytes + 3 * storeBytes(luma);
    const { heap } = (this.reconstruction = new Reconstruction(planes, settings.references, spare, settings.simd));
    this.kernels = loadEncoderKernels(heap);
    this.source = heap.alloc(luma.bytes);
    this.prediction = heap.alloc(predictionBytes) + 8 * (luma.canvasStride + 32) + 16;
    this.activities = heap.alloc(storeBytes(luma));
    this.events = heap.alloc(2 * storeBytes(luma));
  }

  /** Starts a frame and returns a view of its reconstructed luma, which is all that the next motion search waits for. */
  codeLuma({ planes, qlog, blockOffsets, motion }: FrameJob): Plane {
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
    } else {
      this.levelCosts.clear();
    }
    this.planes = planes;
    this.lambdas = blockOffsets.map((offset) => (header.key ? KEY_LAMBDA : INTER_LAMBDA) * 2 ** offset);
    this.codePlane(reconstruction.planes[0]);
    return reconstruction.view()[0];
  }

  /** Ends the frame, and returns its packet and views of its reconstruction. */
  codeChroma(): CodedFrame {
    const { reconstruction, header } = this;
    for (const plane of reconstruction.planes.slice(1)) this.codePlane(plane);
    const bytes = this.coder.finish();
    // FFmpeg refuses a packet that is used up before its last block. Two zeros always prevent that.
    const data = new Uint8Array(bytes.length + 2);
    data.set(bytes);
    return { data, planes: reconstruction.finish(header) };
  }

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

    const bands = planeBands(plane, header.levels);
    const passes = lossless ? 0 : this.settings.quantiserPasses;
    for (const band of bands) this.quantise(header, plane, band, passes > 0);
    // Around each band, activities lie so far from a power of two that no change to them has a price.
    if (passes > 0) heap.u8.fill(0x60, this.activities, this.activities + bands[bands.length - 1].end);
    for (let pass = 0; pass < passes; pass++) this.optimise(plane, bands);
    takeLowBandDifferences(heap.i16, store, bands[0]);
    for (const band of bands) {
      const coded = this.survey(plane, band);
      writeBand(this.coder, this.states, bandContexts(plane.index, band), coded);
      if (passes > 0) this.costsOf(plane, band).learn(coded);
    }
    undoLowBandPrediction(heap.i16, store, bands[0]);

    canvas.rebuild(header, plane, bands, store);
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

  private quantise(header: Header, plane: PlaneShape, band: Band, optimised: boolean): void {
    const { heap, canvas, store } = this.reconstruction;
    const reciprocal = Math.round((65536 * UNIT_STEP) / bandStep(header, plane.index, band));
    const [rounding, limit] =
      band.orientation === 0 ? [LOW_ROUNDING, MAX_LOW_LEVEL] : [optimised ? FIRST_ROUNDING : FINAL_ROUNDING, MAX_LEVEL];
    heap.u8.fill(0, store + band.start, store + band.end);
    this.kernels.quantise(
      store + band.origin,
      band.stride,
      canvas.address + band.canvasOrigin,
      band.canvasStride,
      band.width,
      band.height,
      reciprocal,
      Math.round(65536 * rounding),
      limit,
    );
  }

  private optimise(plane: PlaneShape, bands: Band[]): void {
    const { heap, canvas, grid } = this.reconstruction;
    const priced = bands.map((band) => this.survey(plane, band));
    for (let i = bands.length - 1; i > 0; i--) {
      const band = bands[i];
      optimiseBand({
        band: priced[i],
        child: priced.at(i + 3),
        canvas: heap.i16,
        canvasOrigin: (canvas.address + band.canvasOrigin) >> 1,
        canvasStride: band.canvasStride >> 1,
        scale: UNIT_STEP / bandStep(this.header, plane.index, band),
        lambdas: this.lambdas,
        columns: grid.rootColumns,
        sizeLog2: this.header.levels - band.level + plane.shift,
      });
    }
  }

  /** Works out a band's activities and events. */
  private survey(plane: PlaneShape, band: Band): PricedBand {
    const { heap, store } = this.reconstruction;
    const { width, height, origin, stride, parent } = band;
    const list = this.events + 2 * band.start;
    const parents = store + (parent ? parent.origin : origin - stride);
    const count = this.kernels.findEvents(
      list,
      this.activities + origin,
      store + origin,
      stride,
      width,
      height,
      parents,
      parent?.stride ?? 0,
    );
    return {
      width,
      height,
      origin: origin >> 1,
      stride: stride >> 1,
      values: heap.i16.subarray(store >> 1),
      activities: heap.u16.subarray(this.activities >> 1),
      events: heap.i32.subarray(list >> 2, (list >> 2) + count),
      bits: this.costsOf(plane, band).bits,
    };
  }

  private costsOf(plane: PlaneShape, band: Band): LevelCosts {
    const key = bandContexts(plane.index, band);
    let costs = this.levelCosts.get(key);
    if (!costs) this.levelCosts.set(key, (costs = new LevelCosts()));
    return costs;
  }
}

/** Replaces LL's quantised values with their differences from what their neighbours predict. */
function takeLowBandDifferences(values: Int16Array, store: number, band: Band): void {
  for (let y = band.height - 1; y >= 0; y--) {
    const row = (store + band.origin + y * band.stride) >> 1;
    for (let at = row + band.width - 1; at >= row; at--) values[at] -= predictLowBand(values, at, band.stride >> 1);
  }
}
