// The `Machine` of src/portable in WebAssembly. Twin and contracts: src/plain/machine.ts.
import { BaseMachine } from '@x/presets/kernels/machine';
import { convolve } from './convolve';
import { markEdges } from './deblock';
import { predictDirectional } from './directional';
import { copyBlock, grain, satd, sse } from './distortion';
import { forwardTransform, forwardWalshHadamard } from './forward';
import {
  fitContrast,
  gatherEdges,
  lumaContrast,
  predictDc,
  predictFromLuma,
  predictPaeth,
  predictRecursive,
  predictSmooth,
} from './intra';
import { reconstruct } from './inverse';
import { priceLevels, recordLevels } from './levels';
import { appraise, quantise } from './quantise';

@global
export class Machine extends BaseMachine {
  /** @inline */
  sse(a: i32, aStride: i32, b: i32, bStride: i32, width: i32, height: i32): f64 {
    return sse(a, aStride, b, bStride, width, height);
  }

  /** @inline */
  satd(src: i32, stride: i32, pred: i32, width: i32, height: i32): i32 {
    return satd(src, stride, pred, width, height);
  }

  /** @inline */
  grain(sums: i32, src: i32, stride: i32, width: i32, height: i32): void {
    grain(sums, src, stride, width, height);
  }

  /** @inline */
  copyBlock(dst: i32, dstStride: i32, src: i32, srcStride: i32, width: i32, height: i32): void {
    copyBlock(dst, dstStride, src, srcStride, width, height);
  }

  /** @inline */
  gatherEdges(edges: i32, at: i32, stride: i32, width: i32, height: i32, aboveCount: i32, leftCount: i32): void {
    gatherEdges(edges, at, stride, width, height, aboveCount, leftCount);
  }

  /** @inline */
  predictDc(dst: i32, edges: i32): void {
    predictDc(dst, edges);
  }

  /** @inline */
  predictPaeth(dst: i32, edges: i32): void {
    predictPaeth(dst, edges);
  }

  /** @inline */
  predictSmooth(dst: i32, edges: i32, weights: i32, vertical: i32): void {
    predictSmooth(dst, edges, weights, vertical);
  }

  /** @inline */
  predictRecursive(dst: i32, edges: i32, taps: i32): void {
    predictRecursive(dst, edges, taps);
  }

  /** @inline */
  predictDirectional(
    dst: i32,
    edges: i32,
    angle: i32,
    derivatives: i32,
    aboveTreatment: i32,
    leftTreatment: i32,
    work: i32,
  ): void {
    predictDirectional(dst, edges, angle, derivatives, aboveTreatment, leftTreatment, work);
  }

  /** @inline */
  lumaContrast(
    dst: i32,
    luma: i32,
    stride: i32,
    width: i32,
    height: i32,
    validWidth: i32,
    validHeight: i32,
    subsampling: i32,
  ): void {
    lumaContrast(dst, luma, stride, width, height, validWidth, validHeight, subsampling);
  }

  /** @inline */
  fitContrast(contrast: i32, src: i32, stride: i32, dc: i32, width: i32, height: i32): f64 {
    return fitContrast(contrast, src, stride, dc, width, height);
  }

  /** @inline */
  predictFromLuma(dst: i32, contrast: i32, dc: i32, alpha: i32, width: i32, height: i32, bitDepth: i32): void {
    predictFromLuma(dst, contrast, dc, alpha, width, height, bitDepth);
  }

  /** @inline */
  forwardTransform(coefs: i32, src: i32, stride: i32, pred: i32, plan: i32, bitDepth: i32, work: i32): void {
    forwardTransform(coefs, src, stride, pred, plan, bitDepth, work);
  }

  /** @inline */
  forwardWalshHadamard(coefs: i32, src: i32, stride: i32, pred: i32): void {
    forwardWalshHadamard(coefs, src, stride, pred);
  }

  /** @inline */
  appraise(coefs: i32, plan: i32, quantiser: i32): i32 {
    return appraise(coefs, plan, quantiser);
  }

  /** @inline */
  quantise(levels: i32, coefs: i32, plan: i32, quantiser: i32, rates: i32, eobRates: i32, sums: i32): i32 {
    return quantise(levels, coefs, plan, quantiser, rates, eobRates, sums);
  }

  /** @inline */
  reconstruct(
    dst: i32,
    stride: i32,
    pred: i32,
    levels: i32,
    eob: i32,
    plan: i32,
    quantiser: i32,
    bitDepth: i32,
    work: i32,
  ): i32 {
    return reconstruct(dst, stride, pred, levels, eob, plan, quantiser, bitDepth, work);
  }

  /** @inline */
  priceLevels(table: i32, cdfs: i32, set: i32, rates: i32): void {
    priceLevels(table, cdfs, set, rates);
  }

  /** @inline */
  recordLevels(tokens: i32, cdfs: i32, sums: i32, levels: i32, eob: i32, plan: i32, set: i32, dcContext: i32): i32 {
    return recordLevels(tokens, cdfs, sums, levels, eob, plan, set, dcContext);
  }

  /** @inline */
  markEdges(
    vertical: i32,
    horizontal: i32,
    stride: i32,
    columns: i32,
    rows: i32,
    columnStep: i32,
    rowStep: i32,
    across: i32,
    down: i32,
  ): void {
    markEdges(vertical, horizontal, stride, columns, rows, columnStep, rowStep, across, down);
  }

  /** @inline */
  convolve(
    dst: i32,
    dstStride: i32,
    src: i32,
    srcStride: i32,
    width: i32,
    height: i32,
    filterX: i32,
    filterY: i32,
    maximum: i32,
    sparse: i32,
    work: i32,
  ): void {
    convolve(dst, dstStride, src, srcStride, width, height, filterX, filterY, maximum, sparse, work);
  }
}
