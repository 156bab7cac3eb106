import { readFileSync, writeFileSync } from 'node:fs';
import { Av1Encoder } from '@x/av1-min';
import { createFrame, packFrame } from '@x/core';
import { CONTENTS, md5, paint, Random, run } from '@x/testkit';

/** Paints lines of a few glyphs in a few colours, scrolled by `index`. Every other line has soft edges. */
function paintText(frame, index, seed) {
  const random = new Random(seed);
  const glyphs = Array.from({ length: 5 }, () => random.bytes(12));
  const inks = Array.from({ length: 5 }, () => random.bytes(3));
  const letters = random.bytes(997);
  const channels = frame.format === 'RGBA' ? 4 : 1;
  frame.planes.forEach(({ data, width, height, stride }, plane) => {
    const scale = Math.round(frame.width / width);
    for (let y = 0; y < height; y++) {
      const row = y * scale + 3 * index;
      const line = Math.floor(row / 13);
      for (let x = 0; x < width; x++) {
        const place = 37 * line + Math.floor((x * scale) / 7);
        const bits = (glyphs[letters[place % 997] % 5][row % 13] ?? 0) & 0x3c;
        const [own, next] = [0, 1].map((i) => (bits >> (((x * scale) % 7) + i)) & 1);
        const cover = own || (line & 1 && next * (0.1 + (row % 7) / 10));
        for (let i = 0; i < channels; i++) {
          const ink = inks[(place >> 3) % 5][plane + i] >> 1;
          data[y * stride + x * channels + i] = (i === 3 ? 255 : 250 + cover * (ink - 250)) << (frame.bitDepth - 8);
        }
      }
    }
  });
  return frame;
}

/** Paints one of the test kit's contents, or `text`. */
export function paintAny(frame, content, index = 0, seed = 1) {
  return content === 'text' ? paintText(frame, index, seed) : paint(frame, content, index, seed);
}

/** Frames of a synthetic clip. */
export function clip(layout, count, content = 'scene', seed = 1) {
  return Array.from({ length: count }, (_, i) =>
    paintAny(createFrame({ format: 'I420', ...layout, timestamp: 40000 * i, duration: 40000 }), content, i, seed),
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
    { quality: 90, maxBitrate: 2 ** random.int(10, 19) },
  ]);
  const options = {
    ...target,
    preset: random.pick(['fast', 'balanced', 'best']),
    lowDelay: random.bool(0.25),
    keyInterval: random.pick([1, 4, 240, 240, 240, 240]),
    sceneCuts: random.bool(),
  };
  const content = random.pick([...CONTENTS, 'scene', 'scene', 'harsh', 'text']);
  const count = random.int(1, maxFrames);
  return {
    frames: clip(layout, count, content, random.int(1, 1000)),
    options,
    label: JSON.stringify({ ...layout, ...options, content, count }),
  };
}
