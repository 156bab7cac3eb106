import { cloneFrame, CodecError, type DecoderOptions, type Frame, type PacketInput } from '@x/core';
import { checkPacketSize, checkPictureSize, invalidData } from '@x/core/kit';
import { FrameType } from '../portable/layout';
import { elapsed, isSameSize, macroblockCount, readRv40Header, rv30HeaderReader } from '../syntax/slice-header';
import type { FrameHeader, HeaderReader, Size } from '../syntax/slice-header';
import { splitPacket, type CodedFrame } from '../syntax/slices';
import type { Outcome } from './frame-decoder';
import type { Painter } from './painter';
import type { Slot } from './pictures';

const MICROSECONDS = 1000;
const UNIT_WEIGHT = 16384;

/** A picture that is painted or on its way, and when it is shown. */
export interface Showing<Result> {
  slot: Slot;
  /** Its planes, as views of the heap, and its times. */
  view: Frame;
  header: FrameHeader;
  qp: number;
  bytes: number;
  /** There is none for a grey picture that stands in for a missing anchor. */
  result: Result | undefined;
}

/** The frame for a showing, once its outcome is known. */
export function shownFrame(
  { view, header, qp, bytes }: Showing<unknown>,
  outcome: Outcome | undefined,
  isCopy: boolean,
): Frame {
  const frame = isCopy ? cloneFrame(view) : { ...view };
  if (!outcome)
    return { ...frame, concealed: 'a P frame has no picture of its size to predict from, so grey stands in' };
  if (outcome.lost) frame.concealed = `${outcome.lost} of ${macroblockCount(header)} macroblocks are lost`;
  if (outcome.blocks)
    frame.report = { type: (['I', 'P', 'B'] as const)[header.type], bytes, qp, blocks: outcome.blocks };
  return frame;
}

function weightsBetween(older: FrameHeader, frame: FrameHeader, newest: FrameHeader): [number, number] {
  const span = elapsed(older, newest);
  const weight = (time: number): number => (span ? Math.floor((UNIT_WEIGHT * time) / span) : UNIT_WEIGHT / 2);
  return [weight(elapsed(frame, newest)), weight(elapsed(older, frame))];
}

/** Follows a stream from frame to frame (format.md, 11): its anchors, changes of size, the order of output, and times. */
export class Sequence<Result extends Outcome | Promise<Outcome>> {
  private readonly readHeader: HeaderReader;
  private readonly trackSize: Size;
  private painter: Painter<Result> | undefined;
  private newest: Showing<Result> | undefined;
  private older: Showing<Result> | undefined;
  /** Whether the newest anchor still waits for the frames that are shown before it. */
  private isHeld = false;
  private lastShown = 0;
  private packets = 0;

  constructor(
    private readonly options: DecoderOptions,
    isRv30: boolean,
    private readonly openPainter: (size: Size) => Painter<Result>,
  ) {
    this.trackSize = { width: options.width ?? 0, height: options.height ?? 0 };
    this.readHeader = isRv30 ? rv30HeaderReader(this.trackSize, options.description) : readRv40Header;
  }

  /** Returns what is now due. An error names its packet, and leaves everything as it was. */
  decode(packet: PacketInput): Showing<Result>[] {
    const index = this.packets++;
    try {
      checkPacketSize(packet.data.length, this.options.limits);
      const coded = splitPacket(packet.data, this.readHeader, this.newest?.header ?? this.trackSize);
      checkPictureSize(coded.header.width, coded.header.height, this.options.limits);
      const due = coded.header.type === FrameType.B ? this.addBetween(coded, packet) : this.addAnchor(coded, packet);
      this.lastShown = due.at(-1)?.view.timestamp ?? this.lastShown;
      return due;
    } catch (error) {
      throw error instanceof CodecError ? error.inFrame(index) : error;
    }
  }

  /** Gives up the held anchor. */
  flush(): Showing<Result>[] {
    const due = this.isHeld && this.newest ? [this.newest] : [];
    this.isHeld = false;
    return due;
  }

  reset(): void {
    this.newest = this.older = undefined;
    this.packets = 0;
  }

  private addAnchor(coded: CodedFrame, packet: PacketInput): Showing<Result>[] {
    const { header } = coded;
    const known = this.painter && isSameSize(this.painter.pictures.geometry, header) ? this.painter : undefined;
    const painter = known ?? this.openPainter(header);
    const times = { timestamp: packet.timestamp ?? this.timeAfterNewest(header), duration: packet.duration ?? 0 };
    // As in FFmpeg, a change of size drops the anchors, even the one that is held.
    let before = known && this.newest;
    let due = known ? this.flush() : [];
    if (!before && header.type === FrameType.P) due = [(before = this.paint(painter, coded, times, 'grey'))];
    const anchor = this.paint(painter, coded, times, [before]);
    const outcome: Outcome | Promise<Outcome> | undefined = anchor.result;
    if (!known && this.newest && header.type === FrameType.P && outcome && 'lost' in outcome && outcome.lost) {
      throw invalidData(`a damaged P frame claims a new size of ${header.width}x${header.height}`);
    }
    this.painter = painter;
    this.older = before;
    this.newest = anchor;
    this.isHeld = true;
    return due;
  }

  private addBetween(coded: CodedFrame, { timestamp, duration = 0 }: PacketInput): Showing<Result>[] {
    const { painter, older, newest } = this;
    // The B frames that follow a first I frame are shown before it, and belong to what was skipped.
    if (!painter || !older || !newest) return [];
    if (!isSameSize(coded.header, newest.header)) throw invalidData('a B frame differs in size from its anchors');
    const next = newest.view.timestamp;
    // RealMedia's own time for a B frame is not when it is shown (11.2), and the picture time of one may be astray (12.3).
    const candidates = [timestamp, next - MICROSECONDS * elapsed(coded.header, newest.header)];
    const fitting = candidates.find((time) => time !== undefined && time > this.lastShown && time < next);
    const times = { timestamp: fitting ?? Math.round((this.lastShown + next) / 2), duration };
    return [this.paint(painter, coded, times, [newest, older])];
  }

  private timeAfterNewest(header: FrameHeader): number {
    const { newest } = this;
    return newest ? newest.view.timestamp + MICROSECONDS * elapsed(newest.header, header) : 0;
  }

  private paint(
    painter: Painter<Result>,
    coded: CodedFrame,
    times: Pick<Frame, 'timestamp' | 'duration'>,
    from: [newest: Showing<Result> | undefined, older?: Showing<Result>] | 'grey',
  ): Showing<Result> {
    const { header, slices, bytes } = coded;
    const [newest, older] = from === 'grey' ? [] : from;
    const slot = painter.pictures.vacancy([newest?.slot, older?.slot]);
    const showing = { slot, view: { ...painter.pictures.view(slot), ...times }, header, qp: slices[0].qp, bytes };
    if (from === 'grey') {
      painter.paintGrey(slot);
      return { ...showing, result: undefined };
    }
    const job = {
      ...coded,
      picture: slot.address,
      newest: newest?.slot.address ?? 0,
      older: older?.slot.address ?? 0,
      weights: older && newest ? weightsBetween(older.header, header, newest.header) : ([0, 0] as [number, number]),
      inspect: this.options.inspect ?? false,
    };
    const slots = [slot, newest?.slot, older?.slot].filter((each) => each !== undefined);
    return { ...showing, result: painter.paint(job, slots) };
  }
}
