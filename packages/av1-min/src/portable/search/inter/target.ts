import { Context } from '../../context';
import { PRED_SIZE, PRED_STRIDE } from '../../layout';
import { Region } from '../../reconstruct/inter';
import { Picture } from '../../reconstruct/picture';

/** The samples of the source that predictions of a region are compared with. */
export class Target {
  readonly region: Region = new Region();
  readonly source: Picture;
  /** Where they are, and how many make a row. Those of a sparse region are copied side by side. */
  address: i32 = 0;
  stride: i32 = 0;
  width: i32 = 0;
  private readonly machine: Machine;
  private readonly strips: i32;

  constructor(context: Context, source: Picture) {
    this.source = source;
    this.machine = context.machine;
    this.strips = context.reserve(PRED_SIZE);
  }

  /** Finds the samples, after `region` has changed. */
  locate(): void {
    const { plane, x, y, width, height, sparse } = this.region;
    const { stride } = this.source.planes[plane];
    const address = this.source.at(plane, x + 4 * sparse, y);
    this.address = sparse ? this.strips : address;
    this.stride = sparse ? PRED_STRIDE : stride;
    this.width = width >> sparse;
    if (sparse) this.machine.convolve(this.strips, PRED_STRIDE, address, stride, this.width, height, 0, 0, 1, 1, 0);
  }

  /** The squared error of a prediction, on the scale of the whole region. */
  error(pred: i32): f64 {
    const { height, sparse } = this.region;
    return this.machine.sse(this.address, this.stride, pred, PRED_STRIDE, this.width, height) * (1 + sparse);
  }

  /** The same for its SATD. */
  satd(pred: i32): i32 {
    const { height, sparse } = this.region;
    return this.machine.satd(this.address, this.stride, pred, this.width, height) << sparse;
  }
}
