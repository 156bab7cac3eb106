import type { Plane, Remote, Service } from '@x/core';
import { moved, type Lifecycle } from '@x/core/kit';
import { BandCoder, bandsOf, type Band, type BandRecords, type Share } from '../encoding/band-coder';
import type { FramePlan } from '../encoding/plan';
import type { Settings } from '../encoding/settings';
import type { FrameRecords } from '../decoding/canvas';
import { blockGrid } from '../syntax/chunks';

/** A `BandCoder` whose arguments and results can be posted. */
class RemoteBandCoder extends BandCoder {
  /** Gives the plane back, to be filled again. */
  pushAndReturn(plane: Plane): Plane {
    this.push(plane);
    return moved(plane, [plane.data]);
  }

  /** Views of the heap cannot be posted. */
  decideAndCopy(plan: FramePlan): BandRecords {
    const { color, alpha } = this.decide(plan);
    const copies = { color: color.map((band) => band.slice()), alpha: alpha.map((band) => band.slice()) };
    return moved(copies, [...copies.color, ...copies.alpha]);
  }
}

/** Serves the worker's side of a {@link BandLane}. */
export const bandService: Service<[Settings, Share], RemoteBandCoder> = {
  name: 'btic1h/bands',
  create: ([settings, share]) => new RemoteBandCoder(settings, share),
};

/** One worker's share of every frame. The methods are those of its `BandCoder`. */
export class BandLane {
  private readonly coder: Remote<RemoteBandCoder>;
  private readonly bands: Band[];
  private readonly spares: Plane['data'][] = [];

  constructor(settings: Settings, share: Share, workers: Lifecycle) {
    this.coder = workers.open(bandService, [settings, share], share.lane);
    this.bands = bandsOf(share, blockGrid(settings.width, settings.height).rows);
  }

  /** Sends only the lane's own lines, in a buffer that comes back for reuse: posting the plane would allocate two copies. */
  push({ data, width, height, stride }: Plane): void {
    const length = 4 * width;
    const copy = { data: this.spares.pop() ?? new Uint8ClampedArray(length * height), width, height, stride: length };
    for (const { top, bottom } of this.bands) {
      for (let y = 4 * top; y < Math.min(4 * bottom, height); y++) {
        copy.data.set(data.subarray(y * stride, y * stride + length), y * length);
      }
    }
    // The lifecycle reports a failure.
    this.coder.call('pushAndReturn', moved(copy, [copy.data])).then(
      (returned) => this.spares.push(returned.data),
      () => undefined,
    );
  }

  decide(plan: FramePlan): Promise<BandRecords> {
    return this.coder.call('decideAndCopy', plan);
  }

  paint(records: FrameRecords): void {
    void this.coder.call('paint', records);
  }
}
