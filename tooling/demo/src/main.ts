// What `pnpm start` shows. sample.avi is FFmpeg's Snow encoding of its Mandelbrot zoom, and sample.md5 FFmpeg's decoding of that.
import { QualityMeter } from '@x/analysis';
import { Av1Encoder } from '@x/av1-min';
import { Btic1hEncoder } from '@x/btic1h';
import { AviMuxer, decodeFrames, IvfMuxer, MemorySink, openDemuxer, RealMediaMuxer, Y4mMuxer } from '@x/containers';
import type { Muxer, Sink, VideoConfig, VideoTrack } from '@x/containers';
import { codecTitle, convert } from '@x/convert';
import { convertFrame, packFrame, simdAvailable } from '@x/core';
import type { Encoder, EncoderOptions, Frame, Packet, PixelFormat } from '@x/core';
import { Rv60Encoder } from '@x/rv60';
import { SnowDecoder, SnowEncoder } from '@x/snow';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';

type MuxerClass = new (sink: Sink, video: VideoConfig) => Muxer;

const OUT = resolve(import.meta.dirname, '../../../out');
const FILM = resolve(import.meta.dirname, '../../../apps/viewer/samples/rv40.rmvb');
const CODECS: [string, new (options: EncoderOptions) => Encoder, PixelFormat, MuxerClass, string][] = [
  ['Snow', SnowEncoder, 'I420', AviMuxer, 'avi'],
  ['RV60', Rv60Encoder, 'I420', RealMediaMuxer, 'rmhd'],
  ['BTIC1H', Btic1hEncoder, 'RGBA', AviMuxer, 'avi'],
  ['AV1', Av1Encoder, 'I420', IvfMuxer, 'ivf'],
];

async function save(
  name: string,
  Muxer: MuxerClass,
  video: VideoConfig,
  packets: Packet[],
): Promise<{ path: string; size: number }> {
  const sink = new MemorySink();
  const muxer = new Muxer(sink, video);
  for (const packet of packets) await muxer.write(packet);
  await muxer.finish();
  mkdirSync(OUT, { recursive: true });
  writeFileSync(resolve(OUT, name), sink.bytes);
  return { path: relative('.', resolve(OUT, name)), size: sink.bytes.length };
}

function printRow(codec: string, size: string, psnr: string, speed: string, file: string): void {
  console.log(`  ${codec.padEnd(7)}${size.padStart(10)}${psnr.padStart(11)}${speed.padStart(15)}   ${file}`);
}

const demuxer = await openDemuxer(readFileSync(new URL('../sample.avi', import.meta.url)));
const video = demuxer.video as VideoTrack;
const frames: Frame[] = [];
for await (const frame of decodeFrames(demuxer, new SnowDecoder(video))) frames.push(frame);
const sums = frames.map((frame) => `${createHash('md5').update(packFrame(frame)).digest('hex')}\n`);
if (sums.join('') !== readFileSync(new URL('../sample.md5', import.meta.url), 'utf8')) {
  throw new Error("the decoded sample differs from FFmpeg's");
}
const raw = frames.map((frame) => ({ ...frame, data: packFrame(frame), key: true }));
const decoded = await save('sample.y4m', Y4mMuxer, { ...video, codec: 'raw' }, raw);
console.log(
  `Decoded a Snow video of ${frames.length} frames, ${video.width}x${video.height}, on the ${simdAvailable() ? 'SIMD' : 'plain'} path.`,
);
console.log(
  `Every frame matches FFmpeg's to the bit. Wrote ${decoded.path}.\n\nEncoded again at the default quality, on one cold thread:\n`,
);

printRow('codec', 'size', 'PSNR-Y', 'speed', 'wrote');
for (const [title, Encoder, format, Muxer, extension] of CODECS) {
  const codec = title.toLowerCase();
  const input = frames.map((frame) => convertFrame(frame, { format }));
  const shown: Frame[] = [];
  const start = performance.now();
  const encoder = new Encoder({
    ...input[0],
    frameRate: video.frameRate,
    onReconstruction: (frame) => shown.push(frame),
  });
  const packets = [...input.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()];
  const speed = (1000 * frames.length) / (performance.now() - start);
  const meter = new QualityMeter(['psnr']);
  shown.forEach((frame, i) => meter.add(frames[i], convertFrame(frame, { format: 'I420' })));
  const { path, size } = await save(`sample-${codec}.${extension}`, Muxer, { ...video, codec }, packets);
  printRow(
    title,
    `${(size / 1000).toFixed(1)} kB`,
    `${meter.psnr().channels[0].toFixed(1)} dB`,
    `${speed.toFixed(0)} frames/s`,
    path,
  );
}

const { bytes: webm = new Uint8Array() } = await convert(readFileSync(FILM), { to: 'webm', preset: 'fast' });
const { tracks } = await openDemuxer(webm);
writeFileSync(resolve(OUT, 'film.webm'), webm);
console.log(
  `\nConverted an .rmvb of RealVideo 4 with Cook sound to ${tracks.map(({ codec }) => codecTitle(codec)).join(' with ')}.`,
  `Wrote ${relative('.', resolve(OUT, 'film.webm'))}, which any browser plays.`,
);
console.log('\nNext: `npx -y pnpm@10 viewer` plays these files, and `npx -y pnpm@10 start --help` lists the commands.');
