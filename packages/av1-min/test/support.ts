import { readFileSync, writeFileSync } from 'node:fs';
import { Av1Encoder } from '@x/av1-min';
import { createFrame, packFrame } from '@x/core';
import { CONTENTS, md5, paint, run } from '@x/testkit';

/** Frames of a synthetic clip. */
export function clip(layout, count, content = 'scene', seed = 1) {
  return Array.from({ length: count }, (_, i) =>
    paint(createFrame({ format: 'I420', ...layout, timestamp: 40000 * i, duration: 40000 }), content, i, seed),
  );
}

/** Encodes frames, and returns the packets, the whole stream and the reconstruction. */
export function encode(frames, options = {}) {
  const shown = [];
  const encoder = new Av1Encoder({ ...frames[0], ...options, onReconstruction: (frame) => shown.push(frame) });
  const packets = [...frames.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()];
  return { encoder, packets, shown, stream: Buffer.concat(packets.map((packet) => packet.data)) };
}

/** The MD5 of what each decoder makes of a stream, and of the frames that it should show. */
export function judge(stream, frames, file) {
  writeFileSync(file('stream.obu'), stream);
  const mono = frames[0].format === 'I400';
  const decode = (program, ...args) => {
    run(program, [...args, '-o', file('decoded.yuv')]);
    const bytes = readFileSync(file('decoded.yuv'));
    if (!mono) return md5(bytes);
    // A decoder may append grey chroma.
    const size = bytes.length / frames.length;
    return md5(Buffer.concat(frames.map((frame, i) => bytes.subarray(i * size, i * size + packFrame(frame).length))));
  };
  return {
    expected: md5(Buffer.concat(frames.map(packFrame))),
    dav1d: decode('dav1d', '--quiet', '--threads=1', '--demuxer=section5', '-i', file('stream.obu')),
    aomdec: decode('aomdec', '--rawvideo', file('stream.obu')),
  };
}

/** A random clip and random options for it. */
export function randomCase(random, maxSide = 150, maxFrames = 9) {
  const side = () => (random.bool(0.25) ? random.int(1, 20) : random.int(1, maxSide));
  const layout = {
    width: side(),
    height: side(),
    format: random.pick(['I420', 'I420', 'I444', 'I400']),
    bitDepth: random.pick([8, 8, 10]),
  };
  const target = random.pick([
    { quality: random.int(0, 100) },
    { quality: random.int(0, 100) },
    { quality: random.int(20, 70) },
    { quality: random.pick([0, 100]) },
    { qp: random.pick([1, 255, random.int(1, 255)]) },
    { bitrate: random.int(1000, 500000) },
    { lossless: true },
  ]);
  const options = {
    ...target,
    preset: random.pick(['fast', 'balanced', 'best']),
    lowDelay: random.bool(0.25),
    keyInterval: random.pick([1, 4, 240, 240, 240, 240]),
    sceneCuts: random.bool(),
  };
  const content = random.pick([...CONTENTS, 'scene', 'scene', 'harsh']);
  const count = random.int(1, maxFrames);
  return {
    frames: clip(layout, count, content, random.int(1, 1000)),
    options,
    label: JSON.stringify({ ...layout, ...options, content, count }),
  };
}
