import { scratchFolder } from '@x/testkit';
import { ffmpegFrames } from '@x/testkit/ffmpeg';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';

const scratch = scratchFolder(afterAll);
const sample = '../demo/sample.avi';
const diverge = (...args) =>
  spawnSync(process.execPath, ['--import', 'tsx', 'src/diverge.ts', ...args], { encoding: 'utf8' });

test('it finds the one sample that was changed, and its block', () => {
  expect(diverge(sample).status).toBe(0);
  const frames = ffmpegFrames(sample);
  frames[2][320 * 20 + 35] ^= 1;
  writeFileSync(scratch('reference.yuv'), Buffer.concat(frames));
  const { status, stdout } = diverge(sample, scratch('reference.yuv'));
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/plain path: frame 2: plane 0 at \(35, 20\).*"x":32,"y":16/),
  ]);
});
