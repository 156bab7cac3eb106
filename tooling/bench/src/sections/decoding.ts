import { openDemuxer, type AudioTrack, type VideoTrack } from '@x/containers';
import { CookDecoder } from '@x/cook';
import type { Decoder, DecoderOptions, Packet } from '@x/core';
import { shared } from '@x/testkit';
import { ffmpegDecodeSeconds, ffmpegSoundSeconds } from '@x/testkit/ffmpeg';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { decoderFor } from '../codecs';
import { encodingClips, type Material } from '../material';
import { bestOf, cpuSeconds, execute, ffmpeg, inTurn, median, xcodec, type Measure } from '../measure';
import { figure, plain, times, type Section } from '../page';
import { ffmpegWasm } from '../wasm-peers';
import { AUTHOR, authorBaseline, yardstick } from '../yardstick';

const RV60_VECTORS = resolve(import.meta.dirname, '../../../../packages/rv60/test/vectors');

const REALVIDEO_FILES = {
  'RV40, vector 50-720p': 'rv40/50-720p.rmvb',
  'RV40, a real film of 1024x576': 'realmedia/wrong-counts-rv40-cook.rmvb',
  'RV40, a real film of 576x320': 'realmedia/spygames-rv40-cook.rmvb',
  'RV30, a real film of 384x284': 'realmedia/surestream-rv30.rm',
};
const COOK_FILES = {
  'Cook, joint stereo, 44.1 kHz': 'realaudio/real/cook-joint-rv40.rm',
  'Cook, joint stereo, 22 kHz': 'realaudio/real/cook-joint-drift.rm',
  'Cook, mono, 44.1 kHz': 'realaudio/real/cook-mono.rm',
};

const ROUNDS = 15;

async function row(name: string, path: string, peer?: Measure, wasm?: Measure): Promise<string[]> {
  const demuxer = await openDemuxer(readFileSync(path));
  const video = demuxer.video as VideoTrack;
  const packets: Packet[] = [];
  for await (const packet of demuxer.packets({ onDamage: () => undefined })) packets.push(packet);
  const ours = (options: DecoderOptions) => (): Promise<number> =>
    cpuSeconds(() => {
      const decoder = decoderFor({ ...video, ...options }) as Decoder;
      for (const packet of packets) decoder.decode(packet);
      decoder.flush();
    });
  peer ??= () => ffmpegDecodeSeconds({ ...video, decoder: video.codec, packets });
  const [reused, copied, native] = await inTurn(ROUNDS, ours({ reuseFrames: true }), ours({}), peer);
  const [twins] = await bestOf(1, ours({ reuseFrames: true, simd: false }));
  const fps = (seconds: number): string => figure(packets.length / seconds);
  const others = [fps(twins), wasm ? fps((await bestOf(2, wasm))[0]) : '-'];
  const [ratio, withCopies] = [reused, copied].map((each) => times(median(native) / median(each)));
  return [name, fps(median(reused)), fps(median(native)), `**${ratio}**`, withCopies, ...others];
}

async function soundRow(name: string, path: string): Promise<string[]> {
  const demuxer = await openDemuxer(readFileSync(path));
  const audio = demuxer.audio as AudioTrack;
  const packets: Packet[] = [];
  for await (const packet of demuxer.audioPackets()) packets.push(packet);
  let played = 0;
  const ours = (simd: boolean) => (): Promise<number> =>
    cpuSeconds(() => {
      const decoder = new CookDecoder({ ...audio, simd });
      played = 0;
      for (const packet of packets) played += (decoder.decode(packet).at(0)?.numberOfFrames ?? 0) / audio.sampleRate;
    });
  const [fast, native] = await inTurn(ROUNDS, ours(true), () => ffmpegSoundSeconds(path));
  const [twins] = await bestOf(2, ours(false));
  const speed = (seconds: number): string => figure(played / seconds);
  return [
    name,
    speed(median(fast)),
    speed(median(native)),
    `**${times(median(native) / median(fast))}**`,
    speed(twins),
  ];
}

export async function decoding(section: Section, material: Material): Promise<void> {
  const { clips, scratch } = material;
  const clip = encodingClips(material).at(-1) ?? clips[0];
  const rows: string[][] = [];
  if (section.has('ffmpeg')) {
    const wasm = await ffmpegWasm();
    for (const options of [
      ['-q:v', '3'],
      ['-q:v', '3', '-flags', '+qpel+mv4'],
    ]) {
      const path = scratch('snow.avi');
      execute(ffmpeg('-i', clip.path, '-c:v', 'snow', ...options, path));
      rows.push(await row(`Snow, ${plain(clip.name)}, \`${options.join(' ')}\``, path, undefined, () => wasm(path)));
    }
  }
  for (const name of ['48-720p', '49-1080p'])
    rows.push(await row(`RV60, vector ${name}`, resolve(RV60_VECTORS, `${name}.rmhd`)));
  for (const each of clips) {
    execute(xcodec('convert', each.path, scratch('rv60.rmhd'), '-y', '--pad'));
    rows.push(await row(`RV60, ${plain(each.name)} (${each.height}p) from our encoder`, scratch('rv60.rmhd')));
  }
  for (const [name, file] of Object.entries(REALVIDEO_FILES)) {
    const path = shared('vectors', file);
    if (existsSync(path)) rows.push(await row(name, path));
    else section.lacks(file);
  }
  const speedFile = authorBaseline()?.speedFile;
  const source = clips.find(({ name }) => `${name}.mp4` === speedFile?.clip);
  if (speedFile && source && section.has('ffmpeg')) {
    const measure = yardstick(source);
    rows.push(
      await row(
        'BTIC1H, speed.avi (720p)',
        shared(speedFile.file),
        () => measure() * speedFile.decode.ratioToYardstickBenchmark,
      ),
    );
  } else {
    section.lacks(AUTHOR);
  }
  section.text(`Frames per CPU second on one thread, with the packets in memory; medians of ${ROUNDS} rounds, each of which times the peer too.
    The peer is native FFmpeg 8 (node-av). For BTIC1H it is the author's C decoder, whose speed is carried to this machine
    by its known ratio to FFmpeg's MJPEG decoder. Like the peers, the first ratio hands out the decoder's own buffers
    (\`reuseFrames\`); the second copies every frame, which is the default.`);
  section.table(['Stream', 'xcodec', 'Peer', 'Ratio', 'With copies', 'Plain TypeScript', 'ffmpeg.wasm'], rows);

  const soundRows: string[][] = [];
  for (const [name, file] of Object.entries(COOK_FILES)) {
    const path = shared('vectors', file);
    if (existsSync(path)) soundRows.push(await soundRow(name, path));
    else section.lacks(file);
  }
  section.text(`Seconds of sound per CPU second, on real files, measured likewise. The peer's time includes a call from JavaScript
    for each packet and each frame, which is a noticeable part of it.`);
  section.table(['Stream', 'xcodec', 'Peer', 'Ratio', 'Plain TypeScript'], soundRows);
}
