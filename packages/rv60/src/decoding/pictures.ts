import type { Frame, Plane } from '@x/core';
import type { Heap } from '@x/core/kit';
import { BORDER, type Geometry } from '../portable/geometry';

/** The addresses of the pictures that a frame involves. */
export interface Pictures {
  current: number;
  newest: number;
  older: number;
}

/** The heap that a picture takes. */
export function pictureRoom(geometry: Geometry): number {
  return geometry.pictureBytes + 64;
}

/** Reserves a picture and returns its address. */
export function allocatePicture(heap: Heap, geometry: Geometry): number {
  return ((heap.alloc(pictureRoom(geometry)) + 63) & ~63) + BORDER * geometry.stride + BORDER;
}

/** The visible part of the picture at an address, as a frame whose planes are views of the heap. */
export function viewPicture(heap: Heap, geometry: Geometry, picture: number): Frame {
  const { stride, width, height } = geometry;
  const planes = [0, 1, 2].map((plane): Plane => {
    const shift = plane ? 1 : 0;
    const start = picture + geometry.planeAt(plane);
    const end = start + ((height >> shift) - 1) * stride + (width >> shift);
    return { data: heap.u8.subarray(start, end), width: width >> shift, height: height >> shift, stride };
  });
  return { width, height, format: 'I420', bitDepth: 8, colorSpace: {}, planes, timestamp: 0, duration: 0 };
}
