// One block of pixels, and the lines through its colours that each grid could paint. All of it is least squares.
import { clamp, intAt, loadBlock, loadYuv, measure, real, realAt, setReal, shortAt } from './plain-machine';
import { GUIDE_GREY, GUIDE_RED, GUIDE_Y, MOMENTS, SUMS } from './scratch';
import { CENTRE, FIXED_MATRIX, GREY_SHARE, MATRIX, MEAN, SCRATCH, SENSITIVITY, SPACE, SPREAD_FIT } from './task';

let task: i32 = 0;
let sums: i32 = 0;
let moments: i32 = 0;
/** The squared error of the block's mean colour. */
export let variance: f64 = 0;
/** The part of it that no narrow block removes. */
export let chromaVariance: f64 = 0;
/** The guide that varies the most, or -1 until a fit has needed it. */
let widest: i32 = -1;
let hasYuv = false;
/** Of the latest `weigh`: one over the variance of the weights, and their covariance with each channel, all times 256. */
let inverseVariance: f64 = 0;
let withRed: f64 = 0;
let withGreen: f64 = 0;
let withBlue: f64 = 0;

/** Starts on a band, with the task at this address. */
export function startModel(address: i32): void {
  task = address;
  sums = intAt(task + SCRATCH) + SUMS;
  moments = intAt(task + SCRATCH) + MOMENTS;
}

/** @inline */
function component(index: i32, red: f64, green: f64, blue: f64): f64 {
  const row = task + MATRIX + 24 * index;
  return realAt(row) * red + realAt(row + 8) * green + realAt(row + 16) * blue;
}

/** Takes the block whose pixels are at this address, and finds its mean and its variances. */
export function loadModel(block: i32): void {
  loadBlock(block);
  const red = real(intAt(sums)) / 16;
  const green = real(intAt(sums + 4)) / 16;
  const blue = real(intAt(sums + 8)) / 16;
  const all = red + green + blue;
  variance = real(intAt(sums + 12)) - 16 * (red * red + green * green + blue * blue);
  chromaVariance = variance - (real(intAt(sums + 16)) - 16 * all * all) * (1.0 / 3);
  setReal(task + MEAN, component(0, red, green, blue));
  setReal(task + MEAN + 8, component(1, red, green, blue) + 128);
  setReal(task + MEAN + 16, component(2, red, green, blue) + 128);
  widest = -1;
  hasYuv = false;
}

/** The exact squared error of a flat block. */
export function flatError(y: i32, u: i32, v: i32): f64 {
  let error = intAt(sums + 12);
  for (let channel = 0, weights = intAt(task + SPACE); channel < 3; channel++, weights += 4) {
    const value = clamp(y + ((shortAt(weights) * (u - 128) + shortAt(weights + 2) * (v - 128) + 128) >> 8), 0, 255);
    error += value * (16 * value - 2 * intAt(sums + 4 * channel));
  }
  return real(error);
}

function weigh(guide: i32, grid: i32): void {
  measure(guide, grid);
  const total = intAt(moments + 12);
  inverseVariance = 1 / real(clamp(16 * intAt(moments + 16) - total * total, 1, 1 << 20));
  withRed = real(16 * intAt(moments) - total * intAt(sums));
  withGreen = real(16 * intAt(moments + 4) - total * intAt(sums + 4));
  withBlue = real(16 * intAt(moments + 8) - total * intAt(sums + 8));
}

/** Sets a component's centre and spread from its covariance with the weights. @inline */
function solve(index: i32, covariance: f64): void {
  const slope = covariance * inverseVariance;
  setReal(task + SPREAD_FIT + 8 * index, 16 * slope);
  setReal(task + CENTRE + 8 * index, realAt(task + MEAN + 8 * index) + slope * (8 - real(intAt(moments + 12)) / 16));
}

/** The squared error that a line removes from one channel. @inline */
function explained(covariance: f64): f64 {
  return (covariance * covariance * inverseVariance) / 16;
}

/** Fits a line of greys. Each fit returns the squared error that it leaves, before its values are quantised. */
export function fitNarrow(grid: i32): f64 {
  weigh(GUIDE_GREY, grid);
  const withGrey = (withRed + withGreen + withBlue) * (1.0 / 3);
  solve(0, withGrey);
  return variance - 3 * explained(withGrey);
}

/** Fits a line through any colours. */
export function fitWide(grid: i32): f64 {
  for (let guide = widest < 0 ? GUIDE_RED : GUIDE_GREY, most = -1; guide < GUIDE_GREY; guide++) {
    const range = measure(guide, grid);
    if (range <= most) continue;
    most = range;
    widest = guide;
  }
  weigh(widest, grid);
  // Either direction paints the same; rising luma keeps Dy near its neighbours'.
  const falls = component(0, withRed, withGreen, withBlue) < 0;
  for (let i = 0; i < 3; i++) {
    solve(i, component(i, withRed, withGreen, withBlue));
    if (falls) setReal(task + SPREAD_FIT + 8 * i, -realAt(task + SPREAD_FIT + 8 * i));
  }
  return variance - explained(withRed) - explained(withGreen) - explained(withBlue);
}

/** Fits Y, U and V each by itself. The error is a rough one, since their errors are not independent in RGB. */
export function fitPlanar(grid: i32, chromaGrid: i32): f64 {
  if (!hasYuv) loadYuv(intAt(task + FIXED_MATRIX));
  hasYuv = true;
  let error = variance;
  for (let i = 0; i < 3; i++) {
    weigh(GUIDE_Y + i, i ? chromaGrid : grid);
    const covariance = component(i, withRed, withGreen, withBlue);
    const grey = realAt(task + GREY_SHARE + 8 * i);
    solve(i, covariance);
    if (i) error -= explained(covariance) * (realAt(task + SENSITIVITY + 8 * i) / 16 - 3 * grey * grey);
    else error -= 3 * explained((withRed + withGreen + withBlue) * (1.0 / 3));
  }
  return error > 0 ? error : 0;
}
