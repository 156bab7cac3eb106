import type { CodecError } from '@x/core';
import { Exit, withFlags } from './failure';
import { say } from './terminal';

/** More stretches than this are only counted. */
const MAX_LISTED = 50;

/** What was lost from one input. Frames that follow each other are told as one stretch, with its first cause. */
export class Losses {
  private readonly stretches: { first?: number; last?: number; reason: string }[] = [];
  private unlisted = 0;

  readonly add = ({ frame, reason }: CodecError): void => {
    const open = this.stretches.at(-1);
    if (frame !== undefined && open?.last !== undefined && frame >= open.last && frame <= open.last + 1)
      open.last = frame;
    else if (this.stretches.length < MAX_LISTED) this.stretches.push({ first: frame, last: frame, reason });
    else this.unlisted++;
  };

  get any(): boolean {
    return this.stretches.length > 0;
  }

  lines(): string[] {
    const lines = this.stretches.map(({ first, last, reason }) => {
      const frames = first === last ? `frame ${first} is` : `frame ${first} to frame ${last} are`;
      return withFlags(first === undefined ? reason : `${frames} lost: ${reason}`);
    });
    return this.unlisted > 0 ? [...lines, `and ${this.unlisted} more errors`] : lines;
  }

  /** Says what was lost, if anything, and then makes the command fail. */
  tell(name: string): void {
    for (const line of this.lines()) say(`${name}: ${line}`);
    if (this.any) process.exitCode = Exit.Failed;
  }
}
