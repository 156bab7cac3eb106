// The system's FFmpeg, as a maker of files and as their judge.
import { md5, run } from '@x/testkit';

export const PICTURE = ['-f', 'lavfi', '-i', 'testsrc2=s=64x48:r=25:d=2'];
export const tone = (rate = 48000) => [
  '-f',
  'lavfi',
  '-i',
  `aevalsrc=0.4*sin(2000*t)*lt(mod(t\\,0.3)\\,0.2)|0.3*sin(900*t*t):s=${rate}:d=2`,
];

export function ffmpeg(...args) {
  return run('ffmpeg', ['-v', 'error', '-y', ...args.flat()]);
}

/** The streams, and the packets of each kind with their times in microseconds. */
export function ffprobe(path) {
  const show = ['-show_streams', '-show_format', '-show_packets', '-show_data_hash', 'md5'];
  const { streams, packets, format } = JSON.parse(run('ffprobe', ['-v', 'error', ...show, '-of', 'json', path]));
  const of = (type) =>
    packets
      .filter(({ codec_type }) => codec_type === type)
      .map(({ data_hash, size, flags, pts_time, dts_time }) => ({
        hash: data_hash.slice(4),
        size: Number(size),
        key: flags[0] === 'K',
        discard: flags.includes('D'),
        timestamp: 1e6 * (pts_time ?? dts_time),
      }));
  return { streams, seconds: Number(format.duration), video: of('video'), audio: of('audio') };
}

export const hashes = (packets) => packets.map(({ hash, data }) => hash ?? md5(data));

/** The largest difference between two lists of packets' times, in milliseconds. */
export function timeError(ours, theirs) {
  return Math.max(...ours.map(({ timestamp }, i) => Math.abs(timestamp - theirs[i].timestamp))) / 1000;
}
