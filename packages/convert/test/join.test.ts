import { missing, run, scratchFolder } from '@x/testkit';
import { afterAll, describe, expect, test } from 'vitest';
import { convert, join, open } from '../dist/node.js';
import { clip, collect, said } from './support';

const scratch = scratchFolder(afterAll);
const timing = ({ notes }) => notes.filter(({ message }) => /last frame|rate varies/.test(message));
const packetsOf = async (file) => collect((await open(file)).demuxer.packets());
const soundOf = async (file) => collect((await open(file)).demuxer.audioPackets());
const endOf = (packets) => Math.max(...packets.map(({ timestamp, duration }) => timestamp + duration));

/** Three frames, of which the last stays for a second. */
function held() {
  const source = clip({ count: 3 });
  source.all[2].duration = 1e6;
  return source;
}

describe('a last frame that is held keeps its length, or that is a note', () => {
  const OUTPUTS = [
    ['av1', 'webm', true],
    ['av1', 'mp4', true],
    ['av1', 'ivf', false],
    ['av1', 'obu', false],
    ['snow', 'mov', true],
    ['snow', 'avi', true],
    ['rv60', 'mkv', true],
    ['rv60', 'rmhd', false],
  ];

  test.each([...OUTPUTS, ['rv60', 'avi', true], ['raw', 'y4m', false]])(
    'convert, %s to .%s',
    async (codec, to, kept) => {
      const result = await convert(held(), { to, codec, preset: codec === 'raw' ? undefined : 'fast' });
      if (kept) expect(endOf(await packetsOf(result.bytes))).toBe(1_080_000);
      else expect(timing(result)).toHaveLength(1);
    },
  );

  test.each([...OUTPUTS, ['rv60', 'avi', false]])('join, %s to .%s', async (codec, to, kept) => {
    const part = async (source) => (await convert(source, { to: 'mkv', codec, preset: 'fast' })).bytes;
    const even = await part(clip({ count: 3 }));
    expect(timing(await join([even, even], { to }))).toEqual([]);
    const result = await join([even, await part(held())], { to });
    if (kept) expect([endOf(await packetsOf(result.bytes)), timing(result)]).toEqual([1_200_000, []]);
    else expect(said(result)).toContain('how long the last frame of part 2 lasts');
  });
});

test('join and convert agree that MOV does not hold RV60', async () => {
  const options = { codec: 'rv60', preset: 'fast' };
  const { bytes } = await convert(clip(), { to: 'mkv', ...options });
  const refusal = 'MOV cannot hold rv60 video; use .avi .rmhd .rm .rmvb .mkv';
  await expect(convert(clip(), { to: 'mov', ...options })).rejects.toThrow(refusal);
  await expect(join([bytes, bytes], { to: 'mov' })).rejects.toThrow(refusal);
});

describe.skipIf(missing('ffmpeg'))('sound', () => {
  /** A second of Snow, and a tone. */
  function made(name, seconds, ...sound) {
    const inputs = ['-f', 'lavfi', '-i', 'color=black:32x32:25:d=1', '-f', 'lavfi', '-i', `sine=d=${seconds}`];
    run('ffmpeg', [...inputs, '-c:v', 'snow', '-c:a', ...sound, scratch(name)]);
    return scratch(name);
  }

  test('that outlasts its part is a note', async () => {
    const [even, long] = [made('even.mkv', 1, 'aac'), made('long.mkv', 3, 'aac')];
    expect(said(await join([even, long], { to: 'mkv' }))).not.toContain('after the last frame');
    expect(said(await join([long, even], { to: 'mkv' }))).toMatch(/2\.0 s of sound after the last frame of .*long/);
  });

  test('in FLAC with another block size is not joined, as a decoder would refuse its frames', async () => {
    const parts = [1024, 4096].map((size) => made(`${size}.mkv`, 1, 'flac', '-frame_size', size));
    expect(said(await join(parts, { to: 'mkv' }))).toContain('the sound is left out');
    const longer = made('longer.mkv', 2, 'flac', '-frame_size', 1024);
    expect(said(await join([parts[0], longer], { to: 'mkv' }))).not.toContain('the sound is left out');
  });

  test.skipIf(missing('mkvmerge'))('in laced Vorbis is copied whole', async () => {
    run('mkvmerge', ['-q', '-o', scratch('laced.mkv'), made('vorbis.mkv', 1, 'libvorbis')]);
    const { bytes } = await convert(scratch('laced.mkv'), { to: 'webm', preset: 'fast' });
    const sizes = async (file) => (await soundOf(file)).map(({ data }) => data.length);
    expect(await sizes(bytes)).toEqual(await sizes(scratch('laced.mkv')));
  });

  test('in PCM gets a warning in MP4, where Firefox plays none', async () => {
    const input = made('pcm.mkv', 1, 'pcm_s16le');
    expect(said(await convert(input, { to: 'mp4', preset: 'fast' }))).toContain('not every player');
    expect(said(await convert(input, { to: 'mov', preset: 'fast' }))).not.toContain('not every player');
  });
});
