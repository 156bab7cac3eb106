// The job that users have: a whole RealMedia film with its sound, to WebM, on every core.
import { openDemuxer, RealMediaMuxer, type VideoTrack } from '@x/containers';
import { fileSink } from '@x/containers/node';
import { run, shared } from '@x/testkit';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Material } from '../material';
import { CLI, execute, executeWithMemory, xcodec, type Command } from '../measure';
import { figure, times, type Section } from '../page';

const SOURCE = 'vectors/realmedia/spygames-rv40-cook.rmvb';
const SECONDS = 600;
const AUDIO_BITRATE = '96k';

/** Copies what is whole of a cut file, and returns its track and its length in seconds. */
async function mend(from: string, to: string): Promise<[VideoTrack, number]> {
  const file = await openDemuxer(readFileSync(from));
  const [video, sink] = [file.video as VideoTrack, await fileSink(to)];
  const muxer = new RealMediaMuxer(sink, video, file.audio);
  let end = 0;
  for await (const packet of file.packets({ onDamage: () => undefined, onAudio: (each) => muxer.writeAudio(each) })) {
    await muxer.write(packet);
    end = Math.max(end, packet.timestamp + packet.duration);
  }
  await muxer.finish();
  await sink.close();
  return [video, end / 1e6];
}

const ours = (input: string, output: string): Command =>
  xcodec('convert', input, output, '-y', '--audio-bitrate', AUDIO_BITRATE);

const theirs = (input: string, output: string, crf: number): Command => [
  ...['ffmpeg', '-nostdin', '-v', 'error', '-y', '-i', input, '-vsync', 'passthrough'],
  ...['-c:v', 'libsvtav1', '-preset', 8, '-g', 240, '-crf', crf, '-c:a', 'libopus', '-b:a', AUDIO_BITRATE, output],
];

/** The setting at which FFmpeg's file is nearest to so many bytes. */
function crfFor(bytes: number, input: string, output: string): number {
  let [low, high] = [15, 63];
  let best = { crf: low, miss: Infinity };
  while (low <= high) {
    const crf = (low + high) >> 1;
    execute(theirs(input, output, crf));
    const excess = statSync(output).size - bytes;
    if (Math.abs(excess) < best.miss) best = { crf, miss: Math.abs(excess) };
    [low, high] = excess > 0 ? [crf + 1, high] : [low, crf - 1];
  }
  return best.crf;
}

function psnr(source: string, converted: string, decoded: string): string {
  execute(['ffmpeg', '-nostdin', '-v', 'error', '-y', '-i', converted, '-vsync', 'passthrough', decoded]);
  const scores = run(process.execPath, [CLI, 'compare', source, decoded, '--json']).toString();
  return (JSON.parse(scores) as { psnr: { y: number } }).psnr.y.toFixed(2);
}

export async function film(section: Section, { scratch }: Material): Promise<void> {
  if (!existsSync(shared(SOURCE))) return section.text('Not measured: the RealMedia file is not there.');
  const [part, whole, output] = ['part.rmvb', 'film.rmvb', 'film.webm'].map(scratch);
  const [{ width, height }, partSeconds] = await mend(shared(SOURCE), part);
  const copies = Math.ceil(SECONDS / partSeconds);
  execute(xcodec('join', ...Array<string>(copies).fill(part), '-y', '-o', whole));
  const row = (name: string, { wallSeconds, seconds }: { wallSeconds: number; seconds: number }): string[] => [
    name,
    figure(wallSeconds),
    figure(seconds),
    times((copies * partSeconds) / wallSeconds),
    (statSync(output).size / 1e6).toFixed(1),
  ];

  const cost = executeWithMemory(ours(whole, output));
  const rows = [row('xcodec', cost)];
  const hasPeer = section.has('ffmpeg') && run('ffmpeg', ['-hide_banner', '-encoders']).includes('libsvtav1');
  if (hasPeer) {
    const [sample, decoded] = ['part.webm', 'part.y4m'].map(scratch);
    execute(ours(part, sample));
    rows[0].push(psnr(part, sample, decoded));
    const crf = crfFor(statSync(sample).size, part, sample);
    execute(theirs(part, sample, crf));
    const name = `FFmpeg with SVT-AV1 preset 8, CRF ${crf}`;
    rows.push([...row(name, execute(theirs(whole, output, crf))), psnr(part, sample, decoded)]);
  }
  section.text(`A real RV40 and Cook clip of ${width}x${height} and ${partSeconds.toFixed(0)} seconds, joined to itself ${copies} times, becomes
    AV1 and Opus in WebM on ${availableParallelism()} cores, with our default options. Each command runs once. FFmpeg's setting is the one
    that comes nearest to our size on the clip, where PSNR is measured too. xcodec's peak memory is ${cost.megabytes.toFixed(0)} MB.`);
  section.table(['Converter', 'Seconds', 'CPU seconds', 'Of real time', 'MB', ...(hasPeer ? ['PSNR-Y'] : [])], rows);
}
