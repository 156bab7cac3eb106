import { Context } from './context';
import { Matcher } from './matching';
import { assumeFuture, propagate } from './propagation';
import { extend, measureIntra, shrink } from './thumbnail';

/** What the look-ahead does once a block. The functions and methods that it calls have the contracts. */
export class LookaheadCore {
  private readonly context: Context;
  private readonly matcher: Matcher;

  constructor(machine: Machine, columns: i32, rows: i32, sparse: i32, directory: i32) {
    const context = new Context(machine, columns, rows, directory);
    this.context = context;
    this.matcher = new Matcher(context, sparse);
  }

  shrink(to: i32, luma: i32, width: i32, count: i32): void {
    shrink(this.context, to, luma, width, count);
  }

  /** Completes a thumbnail of which `height` rows are made, and finds its intra costs. */
  finishThumbnail(thumbnail: i32, height: i32): void {
    extend(this.context, thumbnail, height);
    measureIntra(this.context, thumbnail);
  }

  match(picture: i32, reference: i32, hintCount: i32, firstScale: i32, secondScale: i32): void {
    this.matcher.match(picture, reference, hintCount, firstScale, secondScale);
  }

  matchBothWays(picture: i32, past: i32, future: i32): void {
    this.matcher.matchBothWays(picture, past, future);
  }

  assumeFuture(referenceCount: i32, step: f64): void {
    assumeFuture(this.context, referenceCount, step);
  }

  propagate(side: i32, step: f64): void {
    propagate(this.context, side, step);
  }
}
