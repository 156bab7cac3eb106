import { scratchFolder } from '@x/testkit';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, type } from 'node:os';
import { dirname, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { loadMaterial } from './material';
import { execute, inTurn, median } from './measure';
import { percent, plain, Section, type Measurement } from './page';
import { batch } from './sections/batch';
import { btic1h } from './sections/btic1h';
import { decoding } from './sections/decoding';
import { engines } from './sections/engines';
import { film } from './sections/film';
import { firstCall } from './sections/first-call';
import { photos } from './sections/photos';
import { player } from './sections/player';
import { scaling } from './sections/scaling';
import { sizes } from './sections/sizes';
import { start } from './sections/start';
import { threads } from './sections/threads';
import { av1, rv60, snow } from './sections/video';
import { viewer } from './sections/viewer';

const SECTIONS: Record<string, [heading: string, Measurement]> = {
  decoding: ['Decoding', decoding],
  av1: ['AV1 encoding', av1],
  avif: ['AVIF encoding', photos],
  first: ['The first AVIF', firstCall],
  snow: ['Snow encoding', snow],
  rv60: ['RV60 encoding', rv60],
  btic1h: ['BTIC1H encoding', btic1h],
  threads: ['Threads', threads],
  batch: ['Many pictures', batch],
  film: ['A ten-minute film', film],
  scaling: ['Picture size, length and memory', scaling],
  start: ['Start-up', start],
  engines: ['Node, Chromium and the plain path', engines],
  player: ['The player', player],
  viewer: ['The viewer', viewer],
  sizes: ['Bundle sizes', sizes],
};

const NOISE_ROUNDS = 15;
const FIXED_JOB = 'const a = new Int32Array(1 << 20); for (let i = 0; i < 1e8; i++) a[(i * 31) & 0xfffff] += i';

const USAGE = `usage: pnpm bench [--clips FOLDER] [--only SECTION,...] [--quick] [--out PAGE.md]
  --clips   videos and PNG photographs to measure, with more in its folder wide; by default they are generated
  --only    measure these sections and keep the page's others: ${Object.keys(SECTIONS).join(', ')}
  --quick   leave out the slowest encoders, which take hours, and run long commands once
  --out     the page to write; by default docs/performance.md`;

const INTRODUCTION = `# Performance

\`pnpm bench --clips FOLDER\` writes this page, measuring xcodec and each installed peer in the same run. A ratio above 1x
means that xcodec is faster. Sizes and PSNR repeat exactly. A section
that \`pnpm bench --help\` lists and this page lacks has not been measured on today's code.

BD-rate is how many more bytes an encoder needs than the anchor at equal PSNR, so negative is better. It comes from a
monotone cubic fit of log bytes over PSNR, averaged over the range that both cover. The AV1, Snow and RV60 tables take four
settings of each encoder, with a key frame interval of 240. Bytes are those of the packets, PSNR is pooled over the frames that
FFmpeg 8 decodes, and speed is frames per CPU second of the whole process on one thread, start-up included. SVT-AV1 3.1
runs in Node, whose start is not counted; plain "SVT-AV1" is the system's, 1.4 in Debian 12. The peers' commands
are in [encoders.ts](../tooling/bench/src/encoders.ts). Encoders are compared on the clips up to 720p, and on the small ones in the folder
\`wide\`. The project's own clips and pictures are those that the encoders were tuned on.`;

/** How far the times of one job lie apart. */
async function noise(): Promise<string> {
  const [seconds] = await inTurn(NOISE_ROUNDS, () => execute([process.execPath, '-e', FIXED_JOB]).wallSeconds);
  const [least, most] = [Math.min(...seconds), Math.max(...seconds)].map((each) => percent(each / median(seconds) - 1));
  return `Noise: ${NOISE_ROUNDS} runs of one fixed job lay from ${least} to ${most} of their median. Read single timings with that margin.`;
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({
    options: { clips: text, only: text, out: text, quick: { type: 'boolean' }, help: { type: 'boolean' } },
  });
  if (values.help) return console.log(USAGE);
  const wanted = values.only?.split(',') ?? Object.keys(SECTIONS);
  if (!wanted.every((name) => name in SECTIONS)) throw new Error(USAGE);
  const path = resolve(values.out ?? resolve(import.meta.dirname, '../../../docs/performance.md'));
  mkdirSync(dirname(path), { recursive: true });
  const material = await loadMaterial(
    values.clips && resolve(values.clips),
    scratchFolder((remove) => process.on('exit', remove)),
  );
  const machine = `${cpus()[0].model}, ${availableParallelism()} cores, ${type()}, Node ${process.versions.node}`;
  const clips = material.clips.map(
    ({ name, width, height, frames }) => `${plain(name)} (${width}x${height}, ${frames} frames)`,
  );
  const spread = await noise();

  for (const name of wanted) {
    const [heading, measure] = SECTIONS[name];
    console.error(`\n${heading}...`);
    const section = new Section(path, values.quick);
    await measure(section, material);
    const old = existsSync(path) ? readFileSync(path, 'utf8').split(/^## /m).slice(1) : [];
    const bodies = new Map(old.map((part) => [part.split('\n')[0], part.trim()]));
    bodies.set(heading, `${heading}\n\n${section.toString()}`);
    const sections = Object.values(SECTIONS).flatMap(([each]) => bodies.get(each) ?? []);
    writeFileSync(
      path,
      [`${INTRODUCTION}\n\nMachine: ${machine}.\n${spread}\nClips: ${clips.join(', ')}.`, ...sections].join('\n\n## ') +
        '\n',
    );
  }
  console.log(`Wrote ${path}`);
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
