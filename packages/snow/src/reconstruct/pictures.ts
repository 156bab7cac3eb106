import type { Heap, Plane } from '@x/core';
import { MARGIN, type PlaneShape } from '../geometry';
import type { Kernels } from '../kernels';

/** Reserves a picture and returns the address of sample (0, 0) of each plane. */
export function allocatePicture(heap: Heap, planes: PlaneShape[]): number[] {
  return planes.map((plane) => heap.alloc(plane.bytes) + plane.origin);
}

/** Repeats the edges of a plane into its margins. */
export function extendPlane(heap: Heap, kernels: Kernels, plane: PlaneShape, samples: number): void {
  const { stride, height } = plane;
  kernels.extendRows(samples, stride, plane.width, height);
  const first = samples - MARGIN;
  const last = first + (height - 1) * stride;
  for (let i = 1; i <= MARGIN; i++) {
    heap.u8.copyWithin(first - i * stride, first, first + stride);
    heap.u8.copyWithin(last + i * stride, last, last + stride);
  }
}

/** A picture in the heap as the planes of a frame. Nothing is copied. */
export function viewPicture(heap: Heap, planes: PlaneShape[], picture: number[]): Plane[] {
  return planes.map(({ width, height, stride }, i) => {
    return { data: heap.u8.subarray(picture[i], picture[i] + height * stride), width, height, stride };
  });
}
