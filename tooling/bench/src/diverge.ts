// Finds the first sample in which one of our decoders differs from a reference.
import { decodeFrames, openDemuxer, type VideoTrack } from '@x/containers';
import { createFrame, packedSize, type DecoderOptions, type Frame } from '@x/core';
import { ffmpegFrames } from '@x/testkit/ffmpeg';
import { readFileSync } from 'node:fs';
import { decoderFor } from './codecs';

function difference(frame: Frame, reference: Frame): string | undefined {
  for (const [index, { data, stride, width, height }] of frame.planes.entries()) {
    const expected = reference.planes[index].data;
    const at = data.findIndex((value, i) => value !== expected[i]);
    if (at < 0) continue;
    const [x, y] = [Math.floor(((at % stride) * width) / stride), Math.floor(at / stride)];
    const [lumaX, lumaY] = [x * Math.round(frame.width / width), y * Math.round(frame.height / height)];
    const block = frame.report?.blocks.find(
      (b) => b.x <= lumaX && lumaX < b.x + b.width && b.y <= lumaY && lumaY < b.y + b.height,
    );
    return `plane ${index} at (${x}, ${y}) is ${data[at]} and should be ${expected[at]}${block ? `; block ${JSON.stringify(block)}` : ''}`;
  }
  return undefined;
}

async function firstDifference(
  file: Uint8Array,
  reference: Uint8Array,
  options: DecoderOptions,
): Promise<string | undefined> {
  const demuxer = await openDemuxer(file);
  const video = demuxer.video as VideoTrack;
  let count = 0;
  for await (const frame of decodeFrames(demuxer, decoderFor({ ...video, ...options }))) {
    if (reference.length < packedSize(frame)) return `frame ${count}: the reference has ended`;
    const found = difference(frame, createFrame(frame, reference));
    if (found) return `frame ${count}: ${found}`;
    reference = reference.subarray(packedSize(frame));
    count++;
  }
  return reference.length > 0 ? `frame ${count}: only the reference has it` : undefined;
}

const [path, referencePath] = process.argv.slice(2);
if (!path) {
  console.error('usage: pnpm diverge FILE [REFERENCE.yuv]');
  process.exit(2);
}
const reference = referencePath ? readFileSync(referencePath) : Buffer.concat(ffmpegFrames(path));
// Inspecting may take the plain parser, so the SIMD path runs without it.
for (const [name, options] of Object.entries({ SIMD: {}, plain: { simd: false, inspect: true } })) {
  const found = await firstDifference(readFileSync(path), reference, options);
  console.log(`${name} path: ${found ?? 'no difference'}`);
  if (found) process.exitCode = 1;
}
