/** A smaller job gains less than it loses, since any change of flags makes V8 refuse our saved bytecode. */
const WORTH_TUNING = 2 ** 18;

/**
 * The AV1 encoder has much hot TypeScript, and V8's optimiser takes a large share of a short run. Less inlining and no loop
 * peeling save about a sixth of the `fast` preset's time. An engine that lacks a flag complains, so untried ones get none.
 */
export function tuneEngine(pixels: number, hasWorkers: boolean): void {
  if (pixels < WORTH_TUNING || parseInt(process.versions.v8) > 11) return;
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--no-turbo-loop-peeling');
  setFlagsFromString('--max-inlined-bytecode-size=100');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
  // Every worker warms up by itself, and optimising sooner saves them about a twentieth of a short run.
  if (hasWorkers) setFlagsFromString('--interrupt-budget=20000');
}
