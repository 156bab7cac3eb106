/**
 * The AV1 encoder has much hot TypeScript, and V8's optimiser takes a large share of a short run. Less inlining and no loop
 * peeling save about a sixth of the `fast` preset's time. An engine that lacks a flag complains, so untried ones get none.
 */
export function tuneEngine(): void {
  if (parseInt(process.versions.v8) > 11) return;
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--no-turbo-loop-peeling');
  setFlagsFromString('--max-inlined-bytecode-size=100');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
}
