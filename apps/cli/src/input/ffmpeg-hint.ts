import type { VideoTrack } from '@x/containers/lazy';
import { shellWord } from '../terminal';

/**
 * A command that has FFmpeg decode a file for us. Matroska carries the colour tags, the timing and the sound through the
 * pipe, which Y4M does not. HDR needs its ten bits, which only Y4M carries, so there the tags go by flags.
 */
export function ffmpegPipe(path: string, video?: VideoTrack): string {
  // FFmpeg would take what precedes a colon for a protocol.
  const name = shellWord(/^[\w+.-]+:/.test(path) ? `./${path}` : path);
  const { transfer, primaries = 'bt2020', matrix } = video?.colorSpace ?? {};
  if (transfer !== 'pq' && transfer !== 'hlg')
    return `ffmpeg -i ${name} -c:v rawvideo -pix_fmt yuv420p -c:a pcm_s16le -sn -f matroska - | xcodec convert - OUT`;
  const tags = `--matrix ${matrix === 'bt709' ? matrix : 'bt2020'} --primaries ${primaries} --transfer ${transfer}`;
  return `ffmpeg -i ${name} -pix_fmt yuv420p10le -strict -1 -f yuv4mpegpipe - | xcodec convert - OUT ${tags}`;
}
