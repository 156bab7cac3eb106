import { openDemuxer, type VideoTrack } from '@x/containers';
import type { Decoder, DecoderOptions, Packet } from '@x/core';
import { shared } from '@x/testkit';
import { ffmpegDecodeSeconds, ffmpegDemux } from '@x/testkit/ffmpeg';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { decoderFor } from '../codecs';
import { encodingClips, type Material } from '../material';
import { bestOf, cpuSeconds, execute, ffmpeg, inTurn, median, ratios, xcodec, type Measure } from '../measure';
import { figure, plain, times, type Section } from '../page';
import { ffmpegWasm } from '../wasm-peers';
import { AUTHOR, authorBaseline, yardstick } from '../yardstick';

const RV60_VECTORS = resolve(import.meta.dirname, '../../../../packages/rv60/test/vectors');

const ROUNDS = 15;

async function row(name: string, path: string, peer?: Measure, wasm?: Measure): Promise<string[]> {
  const demuxer = await openDemuxer(readFileSync(path));
  const video = demuxer.video as VideoTrack;
  const packets: Packet[] = [];
  for await (const packet of demuxer.packets()) packets.push(packet);
  const ours = (options: DecoderOptions) => (): Promise<number> =>
    cpuSeconds(() => {
      const decoder = decoderFor({ ...video, ...options }) as Decoder;
      for (const packet of packets) decoder.decode(packet);
      decoder.flush();
    });
  const stream = peer ? undefined : ffmpegDemux(path);
  peer ??= () => (stream ? ffmpegDecodeSeconds(stream) : NaN);
  const [reused, copied, native] = await inTurn(ROUNDS, ours({ reuseFrames: true }), ours({}), peer);
  const [twins] = await bestOf(1, ours({ reuseFrames: true, simd: false }));
  const fps = (seconds: number): string => figure(packets.length / seconds);
  const others = [fps(twins), wasm ? fps((await bestOf(2, wasm))[0]) : '-'];
  const [ratio, withCopies] = [reused, copied].map((each) => times(median(ratios(native, each))));
  return [name, fps(median(reused)), fps(median(native)), `**${ratio}**`, withCopies, ...others];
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
}
