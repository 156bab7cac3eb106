import { concatBytes } from '@x/bitio';
import type { Frame, Packet } from '@x/core';
import { showExistingObu } from '../../syntax/frame-header';
import { DELIMITER_SIZE, obu, OBU_TEMPORAL_DELIMITER } from '../../syntax/obu';
import type { FrameResult } from './job';

/** The bytes of the OBU that shows a hidden frame. */
const SHOW_EXISTING_SIZE = 3;

/** Where a coded frame belongs in the stream. */
export interface Placement {
  /** Its place in display order. */
  index: number;
  key: boolean;
  /** Whether it is shown at once. If not, it waits in `slot`. */
  shown: boolean;
  slot: number | undefined;
  timestamp: number;
  duration: number;
}

/** Gathers coded frames into temporal units, each of which shows one frame. */
export class Packetizer {
  private readonly sequenceHeader: Uint8Array;
  private readonly onReconstruction: ((frame: Frame) => void) | undefined;
  /** The frames that were placed ahead of their turn, and the first that has not been placed. */
  private readonly early = new Set<number>();
  private due = 0;
  /** Hidden frames travel with the next one that is shown. */
  private carried: Uint8Array[] = [];
  private readonly hidden = new Map<number, [Placement, Frame | undefined]>();

  constructor(sequenceHeader: Uint8Array, onReconstruction: ((frame: Frame) => void) | undefined) {
    this.sequenceHeader = sequenceHeader;
    this.onReconstruction = onReconstruction;
  }

  /** Told each frame in coding order before it is coded, returns whether that one is shown at once. */
  place(index: number): boolean {
    const shown = index === this.due;
    this.early.add(index);
    while (this.early.delete(this.due)) this.due++;
    return shown;
  }

  /** The bytes that a frame adds to the stream. */
  sizeOf({ key, shown }: Placement, { data }: FrameResult): number {
    return data.length + DELIMITER_SIZE + (shown ? 0 : SHOW_EXISTING_SIZE) + (key ? this.sequenceHeader.length : 0);
  }

  /** Takes the frames in coding order, and returns the packets that are now whole. */
  add({ index, key, shown, slot, timestamp, duration }: Placement, result: FrameResult): Packet[] {
    const placement = { index, key, shown, slot, timestamp, duration };
    this.carried.push(...(key ? [this.sequenceHeader] : []), result.data);
    if (!shown) {
      this.hidden.set(index, [placement, result.shown]);
      return [];
    }
    const packets = [this.show(placement, result.shown, this.carried)];
    this.carried = [];
    for (let next = index + 1, waiting; (waiting = this.hidden.get(next)); next++) {
      this.hidden.delete(next);
      packets.push(this.show(...waiting, [showExistingObu(waiting[0].slot ?? 0)]));
    }
    return packets;
  }

  private show({ key, timestamp, duration }: Placement, frame: Frame | undefined, obus: Uint8Array[]): Packet {
    if (frame) this.onReconstruction?.({ ...frame, timestamp, duration });
    return { data: concatBytes([obu(OBU_TEMPORAL_DELIMITER), ...obus]), key, timestamp, duration };
  }
}
