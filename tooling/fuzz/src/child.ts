// Runs one target in a process of its own, so that the parent can tell a hang and end it.
import { Random } from '@x/testkit';
import { writeSync } from 'node:fs';
import { inputCount, TARGETS } from './targets';

const MAX_MEGABYTES = 1000;
const [target, first, inputs] = [process.argv[2], Number(process.argv[3]), Number(process.argv[4])];

if (!Object.hasOwn(TARGETS, target)) throw new Error(`there is no target ${target}`);
const attempt = await TARGETS[target]();
const count = inputCount(target, inputs);
// Stack traces are most of the cost of a refused input, and are wanted only when one input is repeated.
if (count > 1) Error.stackTraceLimit = 0;
let faults = 0;
for (let seed = first; seed < first + count; seed++) {
  writeSync(1, `${seed}\n`);
  if (await attempt(new Random(seed))) faults++;
  if (process.resourceUsage().maxRSS > 1024 * MAX_MEGABYTES) throw new Error(`it took more than ${MAX_MEGABYTES} MB`);
  // Lets the collector free the memory of decoders that were dropped.
  if (seed % 64 === 0) await new Promise(setImmediate);
}
writeSync(1, `${JSON.stringify({ count, faults, megabytes: Math.round(process.resourceUsage().maxRSS / 1024) })}\n`);
