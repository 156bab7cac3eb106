/** Everything that is decided about a frame before its blocks are. It is plain data. */
export interface FramePlan {
  key: boolean;
  alpha: boolean;
  /** Whether the frame before had alpha too, so that alpha blocks can be skipped. */
  alphaSkips: boolean;
  /** The squared error that one bit is worth. */
  lambda: number;
  /** The step of each variable. Those of Dy, Du and Dv are even, as their lowest bit does not show. */
  steps: number[];
  /** The frames from this one on that blocks are fitted to. */
  horizon: number;
  /** Whether U and V start at 128 by an absolute update, and so lie on steps counted from there. */
  centred: boolean;
}

/** Alpha's variables always start at 0 and leave U and V alone. */
export function initialValues({ centred }: FramePlan, alpha: boolean): Int32Array {
  return alpha
    ? Int32Array.of(0, 128, 128, 0, 0, 0, 0)
    : centred
      ? Int32Array.of(128, 128, 128, 0, 0, 0, 0)
      : new Int32Array(7);
}
