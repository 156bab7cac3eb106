import type { Plane } from '@x/core';
import type { Heap } from '@x/core/kit';
import type { PlaneShape } from '../syntax/geometry';

/** Reserves a picture and returns the address of sample (0, 0) of each plane. */
export function allocatePicture(heap: Heap, planes: PlaneShape[]): number[] {
  return planes.map((plane) => heap.alloc(plane.bytes) + plane.origin);
}

/** A picture in the heap as the planes of a frame. Nothing is copied. */
export function viewPicture(heap: Heap, planes: PlaneShape[], picture: number[]): Plane[] {
  return planes.map(({ width, height, stride }, i) => {
    return { data: heap.u8.subarray(picture[i], picture[i] + height * stride), width, height, stride };
  });
}
