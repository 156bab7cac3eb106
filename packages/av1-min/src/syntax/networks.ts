// The one-dimensional inverse transforms of section 7.13.2, as lists of steps for the `reconstruct` kernel.
import type { Heap } from '@x/core/kit';
import {
  ADST,
  DCT,
  FLIPADST,
  IDENTITY,
  NETWORK_INPUTS,
  NETWORK_OUTPUTS,
  NETWORK_STEPS,
  STEP_ADST4,
  STEP_END,
  STEP_HADAMARD,
  STEP_ROTATE,
} from '../portable/layout';

const cos128 = (angle: number): number => Math.round(4096 * Math.cos((angle * Math.PI) / 128));

function reverseBits(bits: number, value: number): number {
  let reversed = 0;
  for (let i = 0; i < bits; i++) reversed |= ((value >> i) & 1) << (bits - 1 - i);
  return reversed;
}

function repeat(count: number, action: (i: number) => void): void {
  for (let i = 0; i < count; i++) action(i);
}

class Steps {
  readonly fields: number[] = [];

  /** Appends a step on slots `a` and `b`. */
  add(kind: number, a = 0, b = 0, matrix = [0, 0, 0, 0]): void {
    this.fields.push(kind, a, b, 0, ...matrix);
  }

  /** The specification's B(). */
  rotate(a: number, b: number, angle: number, flip = true): void {
    const [cos, sin] = [cos128(angle), cos128(angle - 64)];
    this.add(STEP_ROTATE, a, b, flip ? [sin, cos, cos, -sin] : [cos, -sin, sin, cos]);
  }

  /** The specification's H(). */
  hadamard(a: number, b: number, flip = 0): void {
    this.add(STEP_HADAMARD, flip ? b : a, flip ? a : b);
  }
}

/** A DCT is one of half the size on the even inputs, and a network of its own on the odd ones. */
function dct(steps: Steps, log2: number): void {
  if (log2 === 1) return steps.rotate(0, 1, 32);
  dct(steps, log2 - 1);
  const half = 1 << (log2 - 1);
  const last = 2 * half - 1;
  repeat(half / 2, (i) => steps.rotate(half + i, last - i, 64 - (64 >> log2) * reverseBits(log2, half + i), false));
  for (let level = 1; level < log2 - 1; level++) {
    const span = 1 << level;
    repeat(half / span, (i) =>
      repeat(span / 2, (j) => steps.hadamard(half + span * i + j, half + span * (i + 1) - 1 - j, i & 1)),
    );
    const bits = log2 - 1 - level;
    repeat(half / 2, (i) => {
      const place = i % (2 * span);
      if (place < span / 2 || place >= 1.5 * span) return;
      const angle = 64 - (64 >> bits) * reverseBits(bits, (half + i) >> (level + 1));
      steps.rotate(last - i, half + i, place < span ? angle : angle + 64);
    });
  }
  repeat(half, (i) => steps.hadamard(i, last - i));
}

function adst(steps: Steps, log2: number): void {
  const size = 1 << log2;
  repeat(size / 2, (i) => steps.rotate(2 * i, 2 * i + 1, 64 - (32 + 128 * i) / size));
  for (let span = size / 2; span > 1; span /= 2) {
    for (let start = 0; start < size; start += 2 * span) {
      const upper = start + span;
      repeat(span, (i) => steps.hadamard(start + i, upper + i));
      if (span === 2) steps.rotate(upper, upper + 1, 32);
      if (span === 4) repeat(2, (i) => steps.rotate(upper + 3 * i, upper + 1 + i, 48 - 32 * i));
      if (span === 8) repeat(2, (i) => steps.rotate(8 + 2 * i, 9 + 2 * i, 56 - 32 * i));
      if (span === 8) repeat(2, (i) => steps.rotate(13 + 2 * i, 12 + 2 * i, 8 + 32 * i));
    }
  }
}

/** The network of a transform, laid out as src/portable/layout.ts describes. */
function buildNetwork(kind: number, log2: number): Uint8Array {
  const size = 1 << log2;
  const steps = new Steps();
  let input = (i: number): number => i;
  let output = input;
  if (kind === DCT) {
    input = (i) => reverseBits(log2, i);
    dct(steps, log2);
  } else if (kind === IDENTITY) {
    const scale = [5793, 8192, 11586, 16384][log2 - 2];
    repeat(size / 2, (i) => steps.add(STEP_ROTATE, 2 * i, 2 * i + 1, [scale, 0, 0, scale]));
  } else if (size === 4) {
    steps.add(STEP_ADST4);
  } else {
    input = (i) => (i & 1 ? size - 1 - i : i + 1);
    output = (i) => reverseBits(log2, i ^ (i >> 1)) + 128 * (i & 1);
    adst(steps, log2);
  }
  steps.add(STEP_END);
  const network = new Uint8Array(NETWORK_STEPS + 2 * steps.fields.length);
  repeat(size, (i) => {
    network[NETWORK_INPUTS + i] = input(i);
    network[NETWORK_OUTPUTS + i] = output(kind === FLIPADST ? size - 1 - i : i);
  });
  new Int16Array(network.buffer, NETWORK_STEPS).set(steps.fields);
  return network;
}

/** Puts all networks in a heap, and returns the address of their addresses, by four times the log2 plus the kind. */
export function putNetworks(heap: Heap): number {
  const addresses = heap.array(Int32Array, 4 * 7);
  for (const [kind, longestLog2] of [
    [DCT, 6],
    [ADST, 4],
    [FLIPADST, 4],
    [IDENTITY, 5],
  ]) {
    for (let log2 = 2; log2 <= longestLog2; log2++) addresses[4 * log2 + kind] = heap.put(buildNetwork(kind, log2));
  }
  return addresses.byteOffset;
}
