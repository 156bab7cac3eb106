// A kernel is kept only if it beats its plain twin.
import { convertFrame, Heap } from '@x/core';
import { CODECS } from '../codecs';
import { deriveClip, readFrames, type Material } from '../material';
import { times, type Section } from '../page';
import { roundTrip } from '../workloads';

type Kernels = Record<string, (...args: number[]) => unknown>;

/** A kernel that has run for less than this many milliseconds on the plain path is mostly the clock's own cost. */
const MEASURABLE = 1;

/** The milliseconds that `work` spends in each function that TypeScript calls of the modules that it loads. */
function timeKernels(work: () => void): Map<string, number> {
  const spent = new Map<string, number>();
  const original = Object.getOwnPropertyDescriptor(Heap.prototype, 'load') as PropertyDescriptor;
  const load = original.value as (this: Heap, ...args: unknown[]) => Kernels | undefined;
  const timed = ([name, kernel]: [string, Kernels[string]]): [string, Kernels[string]] => [
    name,
    (...args) => {
      const start = performance.now();
      const result = kernel(...args);
      spent.set(name, (spent.get(name) ?? 0) + performance.now() - start);
      return result;
    },
  ];
  Object.defineProperty(Heap.prototype, 'load', {
    value(this: Heap, ...args: unknown[]): Kernels | undefined {
      const loaded = load.apply(this, args);
      return loaded && Object.fromEntries(Object.entries(loaded).map(timed));
    },
  });
  try {
    work();
    return spent;
  } finally {
    Object.defineProperty(Heap.prototype, 'load', original);
  }
}

export async function kernels(section: Section, material: Material): Promise<void> {
  const frames = await readFrames((await deriveClip(material.clips[0], [352, 288], 6, material)).path);
  const rows = CODECS.map((codec) => {
    const run = (simd: boolean) => (): void => {
      for (const preset of ['fast', 'balanced', 'best'] as const) roundTrip(codec, frames, { simd, preset });
      if (codec.format === 'RGBA')
        convertFrame(convertFrame(frames[0], { format: 'RGBA', simd }), { format: 'I420', simd });
    };
    run(true)();
    const [fast, slow] = [timeKernels(run(true)), timeKernels(run(false))];
    const gains = [...slow]
      .filter(([name, spent]) => spent >= MEASURABLE && fast.has(name))
      .map(([name, spent]) => ({ name, gain: spent / (fast.get(name) ?? NaN) }))
      .sort((a, b) => a.gain - b.gain);
    const cell = (at: number): string => `${times(gains[at].gain)} (\`${gains[at].name}\`)`;
    return [codec.title, `${gains.length}`, cell(0), times(gains[gains.length >> 1].gain), cell(gains.length - 1)];
  });
  section.text(`How much faster each kernel is than its plain twin, timed call by call while six frames are encoded with each preset
    and decoded. The clock's own cost is in both times, so small kernels gain more than this shows. Kernels that this work does not
    reach, or reaches for under ${MEASURABLE} ms, are not counted. Nor are those that only other kernels call, which is all of RV60's own and most of AV1's:
    they are compiled into their cores, whose gain is in the table before this one.`);
  section.table(['Codec', 'Kernels', 'Least gain', 'Median', 'Greatest'], rows);
}
