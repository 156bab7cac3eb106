import { checkInteger, cloneFrame, type EncodeOptions, type Frame } from '@x/core';
import { Estimator, type Dependent, type Hint, type Motion, type Thumbnail } from './estimator';
import { blockOffsets, frameOffset } from './offsets';
import type { FrameOutline, FramePlan } from './plan';

/** How a {@link Lookahead} plans. An encoder's settings supply the first six. */
export interface LookaheadOptions {
  width: number;
  height: number;
  keyInterval: number;
  sceneCuts: boolean;
  /** Plan each frame as it arrives, as an inter or key frame. It overrides `groupSize` and `depth`. */
  lowDelay: boolean;
  simd: boolean;
  /** log2 of the quantiser step that unreferenced frames will have, roughly: `RateControl.step`. */
  step: number;
  /** The most frames from one inter frame to the next, up to 32. 1, the default, means no bi frames. */
  groupSize?: number;
  /** Whether bi frames form a hierarchy by halving. Otherwise none of them is referenced. */
  pyramid?: boolean;
  /** Shorten groups where motion is hard to follow; on by default. */
  adaptive?: boolean;
  /** How many frames beyond a group are in view when it is planned; 24 by default. */
  depth?: number;
  /** Search only one block in four, which is quicker and coarser; off by default. */
  sparse?: boolean;
  /** Without a pyramid, halve a group whose inter frame costs this much more a block than one frame's step does. */
  maxDrift?: number;
}

interface Picture {
  frame: Frame;
  index: number;
  thumbnail: Thumbnail;
  key: boolean;
  /** How it is predicted from the frame before. */
  motion: Motion | undefined;
}

interface Planned extends Dependent {
  picture: Picture;
  references: Planned[];
  layer: number;
  referenced: boolean;
}

/** Frames are released at least this many at a time, since each release goes over everything in view. */
const BATCH = 4;
/** The view is shortened to keep about this many pixels waiting. */
const MAX_PIXELS_IN_VIEW = 2 ** 27;
/** A pyramid is halved if motion leaves more than this share of its inter frame unpredicted. */
const MAX_UNPREDICTED = 0.9;
/** Bi frames get a coarser step, so they pay even if they cost this many times what a chain of inter frames does. */
const BI_TOLERANCE = 1.1;

function sum(values: Int32Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

function addTo(totals: Int16Array, values: Int16Array): void {
  for (let i = 0; i < totals.length; i++) totals[i] += values[i];
}

/** The share of a picture's intra cost that is left after motion compensation. */
function unpredicted({ intraCosts }: Thumbnail, { costs }: Motion): number {
  let left = 0;
  for (let i = 0; i < costs.length; i++) left += Math.min(costs[i], intraCosts[i]);
  return left / sum(intraCosts);
}

/** Takes the unpredicted shares of two pictures. Noise and wild motion predict badly all the time; a cut does so suddenly. */
function isCut(share: number, before: number): boolean {
  return share > Math.max(0.75, before + 0.1) && 1 - share < 0.4 * (1 - before);
}

/** Gives each block that a choice of references predicts at least as well that choice and its cost. */
function takeCheaper(costs: Int32Array, sides: Uint8Array, choice: Int32Array, choiceSides: number): void {
  for (let i = 0; i < costs.length; i++) {
    if (choice[i] > costs[i]) continue;
    costs[i] = choice[i];
    sides[i] = choiceSides;
  }
}

/** From quarters of a thumbnail's sample to quarters of a frame's. */
function toFullSize({ vectors }: Motion): Int16Array {
  const doubled = new Int16Array(vectors.length);
  for (let i = 0; i < vectors.length; i++) doubled[i] = 2 * vectors[i];
  return doubled;
}

/** Frames in display order go in, and plans in coding order come out. No frame refers across a key frame. */
export class Lookahead {
  private readonly options: Required<LookaheadOptions>;
  private readonly estimator: Estimator;
  /** Pictures that belong to no group yet. */
  private waiting: Picture[] = [];
  /** Groups that are not released yet, each in coding order. */
  private groups: Planned[][] = [];
  /** The last picture of the last group. */
  private anchor: Planned | undefined;
  private frameCount = 0;
  private sinceKey = 0;
  private previousShare = 1;

  constructor(options: LookaheadOptions) {
    const { width, height, lowDelay, pyramid = false, adaptive = true, sparse = false, maxDrift = Infinity } = options;
    const affordable = Math.floor(MAX_PIXELS_IN_VIEW / (width * height));
    const groupSize = lowDelay ? 1 : checkInteger('groupSize', options.groupSize ?? 1, 1, 32);
    const depth = lowDelay ? 0 : Math.min(checkInteger('depth', options.depth ?? 24, 0, 250), affordable);
    this.options = { ...options, groupSize, depth, pyramid, adaptive, sparse, maxDrift };
    // A thumbnail is needed only until its picture, and the one after it, is in a group.
    this.estimator = new Estimator(this.options, groupSize + 2);
  }

  /** Takes a planar frame, which it copies, and returns the plans that are now ready. */
  push(frame: Frame, { keyFrame = false }: EncodeOptions = {}): FramePlan[] {
    const picture = this.inspect(frame, keyFrame);
    if (picture.key) this.closeGroups();
    this.waiting.push(picture);
    if (picture.key || this.waiting.length === this.options.groupSize) this.formGroup();
    return this.release(false);
  }

  /** Returns the remaining plans. The next frame will be a key frame. */
  flush(): FramePlan[] {
    this.closeGroups();
    const plans = this.release(true);
    if (this.anchor) this.estimator.release(this.anchor.picture.thumbnail);
    this.anchor = undefined;
    return plans;
  }

  /** The copy of a frame whose plan has not been returned yet, for an encoder that filters over time. Only read it. */
  peek(index: number): Frame | undefined {
    const pictures = [...this.groups.flat().map(({ picture }) => picture), ...this.waiting];
    return pictures.find((picture) => picture.index === index)?.frame;
  }

  private inspect(frame: Frame, forceKey: boolean): Picture {
    const { keyInterval, sceneCuts } = this.options;
    const previous = this.waiting.at(-1) ?? this.anchor?.picture;
    const thumbnail = this.estimator.shrink(frame);
    let key = true;
    let motion: Motion | undefined;
    if (previous && !forceKey && ++this.sinceKey < keyInterval) {
      const hints = previous.motion ? [{ vectors: previous.motion.vectors, scale: 1 }] : [];
      motion = this.estimator.match(thumbnail, previous.thumbnail, hints);
      const share = unpredicted(thumbnail, motion);
      key = sceneCuts && isCut(share, this.previousShare);
      this.previousShare = share;
    }
    if (key) this.sinceKey = 0;
    return { frame: cloneFrame(frame), index: this.frameCount++, thumbnail, key, motion: key ? undefined : motion };
  }

  private closeGroups(): void {
    while (this.waiting.length > 0) this.formGroup();
  }

  private formGroup(): void {
    const { anchor, waiting } = this;
    let size = waiting.length;
    let group = this.tryGroup(size);
    while (!group) group = this.tryGroup((size = 2 ** Math.ceil(Math.log2(size) - 1)));
    const done = [anchor?.picture, ...waiting.splice(0, size)].slice(0, -1);
    for (const picture of done) if (picture) this.estimator.release(picture.thumbnail);
    this.groups.push(group);
    this.anchor = group[0];
  }

  /** Plans the next `size` pictures as a group, unless a shorter one would do better. */
  private tryGroup(size: number): Planned[] | undefined {
    const { anchor, waiting } = this;
    const { pyramid, adaptive, maxDrift } = this.options;
    if (!anchor || waiting[0].key) return [this.plan(waiting[0], [], 0, true)];
    const last = this.plan(waiting[size - 1], [anchor], 0, true);
    const group = [last];
    const bisect = (past: Planned, future: Planned, layer: number): void => {
      const span = future.picture.index - past.picture.index;
      if (span < 2) return;
      const picture = waiting[past.picture.index + (span >> 1) - waiting[0].index];
      const middle = this.plan(picture, [past, future], layer, span > 2);
      group.push(middle);
      bisect(past, middle, layer + 1);
      bisect(middle, future, layer + 1);
    };
    if (pyramid) {
      if (adaptive && size > 4 && unpredicted(last.picture.thumbnail, last.motions[0]) > MAX_UNPREDICTED)
        return undefined;
      bisect(anchor, last, 1);
      return group;
    }
    const steps = waiting.slice(0, size).reduce((total, { motion }) => total + (motion ? sum(motion.costs) : 0), 0);
    if (size > 2 && sum(last.motions[0].costs) - steps / size > maxDrift * last.costs.length) return undefined;
    const between = waiting.slice(0, size - 1);
    group.push(...between.map((picture) => this.plan(picture, [anchor, last], 1, false)));
    const chain = between.reduce(
      (total, picture) => total + sum(picture.motion?.costs ?? picture.thumbnail.intraCosts),
      0,
    );
    const planned = group.slice(1).reduce((total, { costs }) => total + sum(costs), 0);
    return adaptive && size > 2 && planned > BI_TOLERANCE * chain ? undefined : group;
  }

  private plan(picture: Picture, references: Planned[], layer: number, referenced: boolean): Planned {
    const { intraCosts } = picture.thumbnail;
    const motions = references.map((reference) => this.match(picture, reference.picture));
    const choices = motions.map((motion) => motion.costs);
    if (references.length === 2) {
      const thumbnails = references.map((reference) => reference.picture.thumbnail);
      choices.push(this.estimator.matchBoth(picture.thumbnail, thumbnails, motions));
    }
    const costs = intraCosts.slice();
    const sides = new Uint8Array(costs.length);
    choices.forEach((choice, i) => takeCheaper(costs, sides, choice, i + 1));
    const weights = new Float32Array(costs.length);
    return { picture, references, layer, referenced, intraCosts, motions, costs, sides, weights };
  }

  private match(picture: Picture, reference: Picture): Motion {
    const distance = picture.index - reference.index;
    if (distance === 1 && picture.motion) return picture.motion;
    // The motion from frame to frame, summed over the frames between, is nearly the answer.
    const chained = new Int16Array(2 * picture.thumbnail.intraCosts.length);
    for (const { index, motion } of this.waiting) {
      const isBetween =
        index > Math.min(picture.index, reference.index) && index <= Math.max(picture.index, reference.index);
      if (motion && isBetween) addTo(chained, motion.vectors);
    }
    const hints: Hint[] = [{ vectors: chained, scale: Math.sign(distance) }];
    if (picture.motion) hints.push({ vectors: picture.motion.vectors, scale: distance });
    return this.estimator.match(picture.thumbnail, reference.thumbnail, hints);
  }

  private release(ending: boolean): FramePlan[] {
    const { groups } = this;
    const { depth, keyInterval } = this.options;
    const inView = groups.flat();
    let count = 0;
    while (groups.length > 0 && (ending || inView.length - count - groups[0].length >= depth)) {
      if (count === 0 && !ending && depth > 0 && inView.length < depth + BATCH) break;
      count += groups.shift()?.length ?? 0;
    }
    if (count === 0) return [];

    const { columns, rows } = this.estimator;
    const step = 2 ** this.options.step;
    for (const { weights } of inView) weights.fill(0);
    const continues = !ending && this.sinceKey - this.waiting.length + 1 < keyInterval;
    if (this.anchor && continues) this.estimator.assumeFuture(this.anchor, step);
    for (const planned of inView.toReversed()) this.estimator.propagate(planned, step);
    const offsets = inView.map(frameOffset);
    const outlines = inView.map(({ references, layer, costs }, i): FrameOutline => {
      const type = (['key', 'inter', 'bi'] as const)[references.length];
      return { type, layer, offset: offsets[i], complexity: sum(costs) };
    });
    return inView.slice(0, count).map((planned, i) => {
      // Emptying the list lets go of the chain of all earlier frames.
      const [past, future] = planned.references.splice(0).map(({ picture }, side) => {
        return { index: picture.index, vectors: toFullSize(planned.motions[side]) };
      });
      const { picture, referenced } = planned;
      const blocks = { columns, rows, blockOffsets: blockOffsets(planned, offsets[i]) };
      const outlook = { upcoming: outlines.slice(i + 1), ending };
      return {
        ...outlines[i],
        frame: picture.frame,
        index: picture.index,
        referenced,
        past,
        future,
        ...blocks,
        ...outlook,
      };
    });
  }
}
