import { Overlapper } from './reconstruct/overlapper';
import { extendPlane } from './reconstruct/planes';

/** Prediction and the upkeep of pictures, which the decoder and the encoder share. The classes that it calls have the contracts. */
export class ReconstructionCore {
  private readonly machine: Machine;
  private readonly overlapper: Overlapper;

  /** `directory` lists the `OverlapArea`s. */
  constructor(machine: Machine, directory: i32) {
    this.machine = machine;
    this.overlapper = new Overlapper(machine, directory);
  }

  makeTileWeights(weights: i32, size: i32): void {
    this.overlapper.makeTileWeights(weights, size);
  }

  openPlane(width: i32, height: i32, stride: i32, planeBytes: i32, size: i32, weights: i32, latticeCount: i32): void {
    this.overlapper.openPlane(width, height, stride, planeBytes, size, weights, latticeCount);
  }

  findSources(cells: i32, columns: i32, rows: i32, unit: i32, plane: i32, recipes: i32): i32 {
    return this.overlapper.findSources(cells, columns, rows, unit, plane, recipes);
  }

  blendPlane(to: i32, toStride: i32, picture: i32, canvas: i32, canvasStride: i32, gain: i32): void {
    this.overlapper.blendPlane(to, toStride, picture, canvas, canvasStride, gain);
  }

  extendPlane(samples: i32, stride: i32, width: i32, height: i32): void {
    extendPlane(this.machine, samples, stride, width, height);
  }
}
