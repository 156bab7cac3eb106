import type { Media } from '@x/convert';

/** The bundle is CommonJS. An import would load the module for every job. */
declare const require: <T>(id: string) => T;

/** A smaller job gains less than it loses, since any change of flags makes V8 refuse our saved bytecode. */
const WORTH_TUNING = 2 ** 18;
/** From about this many pixels, an encoder has workers. */
const WITH_WORKERS = 2 ** 20;

/**
 * The AV1 encoder has much hot TypeScript, and V8's optimiser takes a large share of a short run. Less inlining and no loop
 * peeling save about a sixth of the `fast` preset's time. An engine that lacks a flag complains, so untried ones get none.
 */
export function tuneEngine({ video }: Media, frames = Infinity, threads?: number): void {
  const pixels = video ? video.width * video.height * frames : 0;
  if (pixels < WORTH_TUNING || parseInt(process.versions.v8) > 11) return;
  const { setFlagsFromString } = require<typeof import('node:v8')>('node:v8');
  setFlagsFromString('--no-turbo-loop-peeling');
  setFlagsFromString('--max-inlined-bytecode-size=100');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
  // Every worker warms up by itself, and optimising sooner saves them about a twentieth of a short run.
  if (pixels >= WITH_WORKERS && threads !== 1) setFlagsFromString('--interrupt-budget=20000');
}
