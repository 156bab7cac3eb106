import { NETWORK_INPUTS, NETWORK_OUTPUTS, NETWORK_STEPS, STEP_END, STEP_HADAMARD, STEP_ROTATE } from '../layout';

export function round12(value: i32): i32 {
  return (value + 2048) >> 12;
}

/** Runs inverse networks one value at a time. The `reconstruct` kernel does the same four at a time. */
export class NetworkRunner {
  private readonly machine: BaseMachine;
  private readonly slots: Int32Array = new Int32Array(64);

  constructor(machine: BaseMachine) {
    this.machine = machine;
  }

  /** Transforms `length` values, `step` apart, in place. Returns the union of all magnitudes on the way. */
  run(network: i32, values: Int32Array, start: i32, step: i32, length: i32): i32 {
    const { slots, machine } = this;
    const fields = machine.i16;
    let seen = 0;
    for (let i = 0; i < length; i++) slots[machine.u8[network + NETWORK_INPUTS + i]] = values[start + i * step];
    for (let at = (network + NETWORK_STEPS) >> 1; fields[at] !== STEP_END; at += 8) {
      const a = fields[at + 1];
      const b = fields[at + 2];
      const x = slots[a];
      const y = slots[b];
      if (fields[at] === STEP_HADAMARD) {
        slots[a] = x + y;
        slots[b] = x - y;
      } else if (fields[at] === STEP_ROTATE) {
        slots[a] = round12(Math.imul(x, fields[at + 4]) + Math.imul(y, fields[at + 5]));
        slots[b] = round12(Math.imul(x, fields[at + 6]) + Math.imul(y, fields[at + 7]));
      } else {
        seen |= this.adst4(slots[0], slots[1], slots[2], slots[3]);
      }
      seen |= Math.abs(slots[a]) | Math.abs(slots[b]);
    }
    for (let i = 0; i < length; i++) {
      const slot = machine.u8[network + NETWORK_OUTPUTS + i];
      values[start + i * step] = slot & 128 ? -slots[slot & 127] : slots[slot];
    }
    return seen;
  }

  private adst4(t0: i32, t1: i32, t2: i32, t3: i32): i32 {
    const { slots } = this;
    const s0 = 1321 * t0 + 3803 * t2 + 2482 * t3;
    const s1 = 2482 * t0 - 1321 * t2 - 3803 * t3;
    slots[0] = round12(s0 + 3344 * t1);
    slots[1] = round12(s1 + 3344 * t1);
    slots[2] = round12(3344 * (t0 - t2 + t3));
    slots[3] = round12(s0 + s1 - 3344 * t1);
    return Math.abs(slots[0]) | Math.abs(slots[1]) | Math.abs(t0 - t2 + t3) | Math.abs(slots[3]);
  }
}
