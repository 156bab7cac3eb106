import type { Frame, Plane } from '@x/core';
import type { Heap } from '@x/core/kit';
import type { Geometry } from '../portable/geometry';

/** Room for one picture. */
export interface Slot {
  address: number;
  /** The jobs and waiting frames that need it. Anchors are not counted. */
  users: number;
}

/** Pictures of one size in a heap. */
export class Pictures {
  private readonly slots: Slot[] = [];

  /** The heap that so many take. */
  static bytes(geometry: Geometry, count: number): number {
    return count * (geometry.pictureBytes + 128);
  }

  constructor(
    private readonly heap: Heap,
    readonly geometry: Geometry,
  ) {}

  /** The first slot that is free, so that those which are never needed take no memory. */
  vacancy(anchors: (Slot | undefined)[]): Slot {
    const { slots, heap, geometry } = this;
    const free = slots.find((slot) => slot.users === 0 && !anchors.includes(slot));
    if (free) return free;
    // On a cache line, and after a word that threads count its finished rows in.
    const start = (heap.alloc(geometry.pictureBytes + 128) + 4 + 63) & ~63;
    return slots[slots.push({ address: start + geometry.leadingBytes, users: 0 }) - 1];
  }

  /** Makes a picture that is grey and does not move. */
  fillGrey({ address }: Slot): void {
    const { leadingBytes, vectorOffset, pictureBytes } = this.geometry;
    this.heap.u8.fill(128, address - leadingBytes, address + vectorOffset);
    this.heap.u8.fill(0, address + vectorOffset, address - leadingBytes + pictureBytes);
  }

  /** The visible part of a picture, as a frame whose planes are views of the heap. */
  view({ address }: Slot): Frame {
    const { stride, chromaOffset, width, height } = this.geometry;
    const plane = (offset: number, width: number, height: number): Plane => {
      const data = this.heap.u8.subarray(address + offset, address + offset + (height - 1) * stride + width);
      return { data, width, height, stride };
    };
    const chroma = [0, stride >> 1].map((offset) => plane(chromaOffset + offset, (width + 1) >> 1, (height + 1) >> 1));
    const planes = [plane(0, width, height), ...chroma];
    return { width, height, format: 'I420', bitDepth: 8, colorSpace: {}, planes, timestamp: 0, duration: 0 };
  }
}
