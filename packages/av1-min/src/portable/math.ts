/** `clamp` for reals. */
export function clampReal(value: f64, low: f64, high: f64): f64 {
  return value < low ? low : value > high ? high : value;
}

/** Rounds halves away from zero. */
export function roundSigned(value: f64): i32 {
  const rounded = Math.floor(Math.abs(value) + 0.5);
  return value < 0 ? 0 - rounded : rounded;
}

/** The angle of a vector in eighths of a turn, from -4 to 4, within 0.005. */
export function octantsOf(x: f64, y: f64): f64 {
  if (x === 0 && y === 0) return 0;
  const ratio = Math.min(Math.abs(x), Math.abs(y)) / Math.max(Math.abs(x), Math.abs(y));
  const fromAxis = ratio + 0.3477 * ratio * (1 - ratio);
  const inQuadrant = Math.abs(y) > Math.abs(x) ? 2 - fromAxis : fromAxis;
  const inHalf = x < 0 ? 4 - inQuadrant : inQuadrant;
  return y < 0 ? -inHalf : inHalf;
}

/** The natural logarithm of a value from 1 up, within 0.0002. */
export function logarithm(value: f64): f64 {
  let halvings = 0;
  for (; value >= 2; value /= 2) halvings++;
  const z = (value - 1) / (value + 1);
  return 0.6931471805599453 * halvings + z * (2 + z * z * (2 / 3 + 0.4 * z * z));
}
