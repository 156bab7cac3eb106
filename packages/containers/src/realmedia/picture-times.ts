import type { VideoFrame } from './records';

const B_FRAME = 3;
const MASK = 8191;

/** The frame type and picture time at the start of an RV40 or RV30 slice header, if it is one. */
function sliceStart(codec: string, slice: Uint8Array): { type: number; time: number } | undefined {
  const bits = (slice[0] << 24) | (slice[1] << 16) | (slice[2] << 8) | slice[3];
  if (slice.length < 4 || bits & (codec === 'rv40' ? 0x80c00000 : 0xe4000000)) return undefined;
  return codec === 'rv40'
    ? { type: bits >> 29, time: (bits >> 6) & MASK }
    : { type: bits >> 27, time: (bits >> 7) & MASK };
}

/** The packets of B frames do not carry their time in RV40 and RV30; it follows from the anchor's (docs/realmedia.md, 5.4). */
export class PictureTimes {
  private anchor: { milliseconds: number; time: number } | undefined;

  constructor(private readonly codec: string) {}

  millisecondsOf({ fragments, milliseconds, isTimed }: VideoFrame): number {
    const slice = sliceStart(this.codec, fragments[0]);
    if (!slice) return milliseconds;
    const { anchor } = this;
    if (slice.type !== B_FRAME) {
      if (anchor && !isTimed) milliseconds = anchor.milliseconds + ((slice.time - anchor.time) & MASK);
      this.anchor = { milliseconds, time: slice.time };
      return milliseconds;
    }
    if (!anchor) return milliseconds;
    // Where its own anchor is lost, it lies after the one that we know, and its packet's time is then far from that.
    const earlier = anchor.milliseconds - ((anchor.time - slice.time) & MASK);
    const later = earlier + MASK + 1;
    return Math.abs(later - milliseconds) < Math.abs(earlier - milliseconds) ? later : earlier;
  }
}
