import { vectorY } from '@x/presets/portable/realvideo/vector';
import { Context } from '../context';
import { IntraFlag, Planes } from '../layout';
import { Reconstructor } from './reconstructor';
import { Part } from '../unit';
import { DecoderArea } from '../decoder-layout';

/** More luma lines than the filters of any plane read below a block. */
const TAP_LINES = 6;

/** The low four bits of a step's first word: what it does, and to which `Planes`. */
const enum Step {
  Inter = 0,
  Intra = 4,
  Residual = 8,
  Mask = 12,
}

/**
 * What parsing hands to reconstruction: the steps that make one row of superblocks, as words in the heap.
 *
 * Places are offsets within a picture, so a plan means the same in any thread.
 */
export class Plan {
  /** In words. */
  length: i32 = 0;
  /** How many luma lines of the references it may read, counted from the top. */
  reach: i32 = 0;
  private readonly context: Context;
  private readonly words: Int32Array;
  private readonly address: i32;
  private readonly part: Part = new Part();

  constructor(context: Context) {
    this.context = context;
    this.words = context.words(DecoderArea.Plan);
    this.address = context.areas[DecoderArea.Plan];
  }

  /** One step predicts all planes. */
  addInter(part: Part): void {
    this.add(Step.Inter | Planes.All | (part.width << 8) | (part.height << 16), part.x | (part.y << 16));
    part.storeMotion(this.words, this.length);
    this.length += 3;
    const bottom = part.y + part.height + (vectorY(Math.max(part.forward, part.backward)) >> 2) + TAP_LINES;
    // The border above the picture is a copy of its first line.
    this.reach = Math.max(this.reach, Math.max(bottom, 1));
  }

  /** A chroma step stands for both U and V. */
  addIntra(offset: i32, size: i32, mode: i32, flags: i32): void {
    const planes = flags & IntraFlag.IsLuma ? Planes.Luma : Planes.Chroma;
    this.add(Step.Intra | planes | (size << 8) | (mode << 16) | (flags << 24), offset);
  }

  /** Returns the address where the groups of `mask` belong. */
  addResidual(planes: Planes, offset: i32, size: i32, mask: i32): i32 {
    this.add(Step.Residual | planes | (size << 8) | (mask << 16), offset);
    const groups = this.address + 4 * this.length;
    this.length += 8 * this.context.machine.countBits(mask);
    return groups;
  }

  /** Carries the steps out on some planes of the picture. */
  run(reconstructor: Reconstructor, planes: Planes): void {
    const geometry = this.context.geometry;
    const picture = this.context.picture;
    const part = this.part;
    for (let at = 0; at < this.length;) {
      const step = this.words[at++];
      const place = this.words[at++];
      const size = (step >> 8) & 255;
      if ((step & Step.Mask) === Step.Residual) {
        if (step & planes) reconstructor.addResidual(picture + place, size, this.address + 4 * at, step >>> 16);
        at += 8 * this.context.machine.countBits(step >>> 16);
      } else if ((step & Step.Mask) === Step.Inter) {
        part.x = place & 0xffff;
        part.y = place >> 16;
        part.width = size;
        part.height = step >> 16;
        part.loadMotion(this.words, at);
        if (planes & Planes.Luma) reconstructor.predictLuma(picture + geometry.lumaAt(part.x, part.y), part);
        if (planes & Planes.Chroma) reconstructor.predictChroma(picture + geometry.chromaAt(part.x, part.y), part);
        at += 3;
      } else if (step & planes) {
        const mode = (step >> 16) & 255;
        reconstructor.predictInPlace(picture + place, size, mode, step >> 24);
        if (step & Planes.Chroma)
          reconstructor.predictInPlace(picture + place + (geometry.stride >> 1), size, mode, step >> 24);
      }
    }
  }

  /** @inline */
  private add(step: i32, place: i32): void {
    this.words[this.length] = step;
    this.words[this.length + 1] = place;
    this.length += 2;
  }
}
