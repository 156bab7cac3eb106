import { MARGIN } from '../layout';

/** Repeats the edges of a plane into its margins. */
export function extendPlane(machine: Machine, samples: i32, stride: i32, width: i32, height: i32): void {
  machine.extendRows(samples, stride, width, height);
  const first = samples - MARGIN;
  const last = first + (height - 1) * stride;
  for (let i = 1; i <= MARGIN; i++) {
    machine.copyBytes(first - i * stride, first, stride);
    machine.copyBytes(last + i * stride, last, stride);
  }
}
