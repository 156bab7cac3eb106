import type { CodecError } from '@x/core';

/** More stretches than this are only counted. */
const MAX_LISTED = 50;

/** Collects what `onDamage` hears. Frames that follow each other are told as one stretch, with its first cause. */
export class DamageLog {
  private readonly stretches: { first?: number; last?: number; reason: string }[] = [];
  private unlisted = 0;

  /** Pass this as `onDamage`. */
  readonly add = ({ frame, reason }: CodecError): void => {
    const open = this.stretches.at(-1);
    if (frame !== undefined && open?.last !== undefined && frame >= open.last && frame <= open.last + 1)
      open.last = frame;
    else if (this.stretches.length < MAX_LISTED) this.stretches.push({ first: frame, last: frame, reason });
    else this.unlisted++;
  };

  /** Whether there was any damage. */
  get any(): boolean {
    return this.stretches.length > 0;
  }

  /** A sentence for each stretch. */
  lines(): string[] {
    const lines = this.stretches.map(({ first, last, reason }) => {
      const frames = first === last ? `frame ${first} is` : `frame ${first} to frame ${last} are`;
      return first === undefined ? reason : `${frames} lost: ${reason}`;
    });
    return this.unlisted > 0 ? [...lines, `and ${this.unlisted} more errors`] : lines;
  }
}
