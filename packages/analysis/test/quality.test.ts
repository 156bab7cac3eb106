import { psnr, QualityMeter, ssim } from '@x/analysis';
import { createFrame, packFrame } from '@x/core';
import { missing, paint, run, scratchFolder } from '@x/testkit';
import { writeFileSync } from 'node:fs';
import { afterAll, describe, expect, it } from 'vitest';

describe.skipIf(missing('ffmpeg'))("against FFmpeg's filters", () => {
  const scratch = scratchFolder(afterAll);
  it.each([
    ['I420', 8, 'yuv420p'],
    ['I444', 10, 'yuv444p10le'],
  ])('%s, %i bits', (format, bitDepth, name) => {
    const frames = [0, 1].map((i) => paint(createFrame({ width: 70, height: 46, format, bitDepth }), 'scene', i));
    const inputs = frames.flatMap((frame, i) => {
      writeFileSync(scratch(`${i}.yuv`), packFrame(frame));
      return ['-f', 'rawvideo', '-s', '70x46', '-pix_fmt', name, '-i', scratch(`${i}.yuv`)];
    });
    const measure = (filter, field) => {
      const text = run('ffmpeg', [
        '-cpuflags',
        0,
        ...inputs,
        '-lavfi',
        `${filter}=stats_file=-`,
        '-f',
        'null',
        '-',
      ]).toString();
      return Number(text.split(field)[1].split(' ')[0]);
    };
    expect(psnr(...frames).channels[1]).toBeCloseTo(measure('psnr', 'psnr_u:'), 1);
    expect(psnr(...frames).overall).toBeCloseTo(measure('psnr', 'psnr_avg:'), 1);
    expect(ssim(...frames).channels[0]).toBeCloseTo(measure('ssim', 'Y:'), 4);
    expect(ssim(...frames).overall).toBeCloseTo(measure('ssim', 'All:'), 4);
  });
});

it('measures each channel of a single RGBA pixel, and pools errors over frames', () => {
  const pixel = (...values) => createFrame({ width: 1, height: 1, format: 'RGBA' }, Uint8Array.from(values));
  const [a, b] = [pixel(0, 9, 9, 255), pixel(255, 9, 9, 255)];
  expect(psnr(a, b).channels.slice(1)).toEqual([Infinity, Infinity, Infinity]);
  expect(ssim(a, b).channels.map(Math.round)).toEqual([0, 1, 1, 1]);
  expect(new QualityMeter().add(a, b).add(a, a).psnr().overall).toBeCloseTo(10 * Math.log10(8));
});

it('refuses frames of different layouts', () => {
  const [a, b] = ['I420', 'I444'].map((format) => createFrame({ width: 8, height: 8, format }));
  expect(() => psnr(a, b)).toThrow('cannot compare 8x8 8-bit I420 with 8x8 8-bit I444');
});
