import { parseArgs } from 'node:util';
import { fuzz } from './fuzz';
import { TARGETS } from './targets';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    inputs: { type: 'string', default: '200000' },
    seed: { type: 'string', default: '0' },
    help: { type: 'boolean' },
  },
});

if (values.help || !positionals.every((name) => name in TARGETS) || !/^\d+$/.test(values.inputs + values.seed)) {
  console.log(`usage: pnpm fuzz [TARGET...] [--inputs N] [--seed FIRST]\ntargets: ${Object.keys(TARGETS).join(' ')}`);
  process.exit(values.help ? 0 : 2);
}
for (const target of positionals.length > 0 ? positionals : Object.keys(TARGETS)) {
  try {
    const { count, faults, megabytes } = await fuzz(target, Number(values.inputs), Number(values.seed));
    console.log(`${target}: ${count} inputs, ${faults} of them met a typed error; peak memory ${megabytes} MB`);
  } catch (error) {
    console.error((error as Error).message);
    process.exitCode = 1;
  }
}
