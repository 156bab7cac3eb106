import type { DecoderOptions, Frame, FrameReport } from '@x/core';
import type { CodedFrame, FrameHeader } from '../syntax/packet';
import { allocatePicture, pictureRoom, viewPicture, type Pictures } from './pictures';
import { Geometry } from '../portable/geometry';
import { Planes } from '../portable/layout';
import { FrameType } from '../portable/unit';
import { RowDecoder } from './row-decoder';

type Size = Pick<Frame, 'width' | 'height'>;

/**
 * Decodes frames of one size, and keeps their anchors.
 *
 * A frame that fails leaves the anchors as they were. Without an older anchor, the newest stands in for it.
 */
export class FrameDecoder {
  readonly geometry: Geometry;
  readonly rows: RowDecoder;
  private pictures: Pictures;

  constructor({ width, height }: Size, { simd, inspect }: DecoderOptions) {
    const geometry = (this.geometry = new Geometry(width, height));
    this.rows = new RowDecoder(geometry, { simd, inspect, spare: 3 * pictureRoom(geometry) });
    const [current, newest, older] = [0, 1, 2].map(() => allocatePicture(this.rows.workspace.heap, geometry));
    this.pictures = { current, newest, older };
  }

  /** Whether it was made for this size. */
  fits({ width, height }: Size): boolean {
    return this.geometry.width === width && this.geometry.height === height;
  }

  /** A view of the newest anchor. */
  viewNewest(): Frame {
    return this.view(this.pictures.newest);
  }

  /** Returns a view of the frame. */
  decode(coded: CodedFrame, hasOlder: boolean, report?: FrameReport): Frame {
    const { rows } = this;
    rows.parse(coded, this.start(hasOlder), report, (row, length) => rows.core.reconstructRow(row, length, Planes.All));
    return this.view(this.finish(coded.header));
  }

  /** The pictures of the next frame. */
  start(hasOlder: boolean): Pictures {
    return hasOlder ? this.pictures : { ...this.pictures, older: this.pictures.newest };
  }

  /** Makes an anchor of the frame if it is one, and returns its picture. */
  finish({ type }: FrameHeader): number {
    const { current, newest, older } = this.pictures;
    if (type !== FrameType.B) this.pictures = { current: older, newest: current, older: newest };
    return current;
  }

  private view(picture: number): Frame {
    return viewPicture(this.rows.workspace.heap, this.geometry, picture);
  }
}
