import { PRED_SIZE, PRED_STRIDE } from '../layout';
import type { PictureKernels } from '../picture-kernels';
import { Region } from '../reconstruct/inter';
import type { Picture } from '../reconstruct/picture';
import type { Workspace } from '../workspace';

/** The samples of the source that predictions of a region are compared with. */
export class Target {
  readonly region = new Region();
  readonly source: Picture;
  /** Where they are, and how many make a row. Those of a sparse region are copied side by side. */
  address = 0;
  stride = 0;
  width = 0;
  private readonly kernels: PictureKernels;
  private readonly strips: number;

  constructor(workspace: Workspace, source: Picture) {
    this.source = source;
    this.kernels = workspace.kernels;
    this.strips = workspace.buffer('target strips', PRED_SIZE);
  }

  /** Finds the samples, after `region` has changed. */
  locate(): void {
    const { plane, x, y, width, height, sparse } = this.region;
    const { stride } = this.source.planes[plane];
    const address = this.source.at(plane, x + 4 * sparse, y);
    this.address = sparse ? this.strips : address;
    this.stride = sparse ? PRED_STRIDE : stride;
    this.width = width >> sparse;
    if (sparse) this.kernels.convolve(this.strips, PRED_STRIDE, address, stride, this.width, height, 0, 0, 1, 1, 0);
  }

  /** The squared error of a prediction, on the scale of the whole region. */
  error(pred: number): number {
    const { height, sparse } = this.region;
    return this.kernels.sse(this.address, this.stride, pred, PRED_STRIDE, this.width, height) * (1 + sparse);
  }

  /** The same for its SATD. */
  satd(pred: number): number {
    const { height, sparse } = this.region;
    return this.kernels.satd(this.address, this.stride, pred, this.width, height) << sparse;
  }
}
