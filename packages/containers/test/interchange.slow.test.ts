// Matroska, MOV, NUT, IVF and BMP against FFmpeg, in both directions.
import { md5, missing, run, scratchFolder } from '@x/testkit';
import { ffmpegDemux } from '@x/testkit/ffmpeg';
import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { AviMuxer, BmpMuxer, describeAv1, IvfMuxer, ObuMuxer } from '../src';
import { MatroskaMuxer, MovMuxer, Mp4Muxer, WebmMuxer } from '../src/mediabunny';
import { demux, fakePackets, mux, SNOW } from './files';

const scratch = scratchFolder(afterAll);
const summary = (packets) => packets.map(({ data, key }) => `${md5(data)} ${key}`);

function make(name, ...args) {
  const inputs = ['-f', 'lavfi', '-i', 'testsrc2=s=66x50:r=30000/1001:d=1', '-f', 'lavfi', '-i', 'sine=r=8000:d=1'];
  run('ffmpeg', ['-y', ...inputs, ...args, scratch(name)]);
  return readFileSync(scratch(name));
}

describe.each([
  ['AVI', AviMuxer],
  ['Matroska', MatroskaMuxer],
  ['MOV', MovMuxer],
])('our %s', (name, Muxer) => {
  const packets = fakePackets();

  test('gives its packets back, to us and to FFmpeg', async () => {
    const file = await mux(Muxer, packets);
    expect(await demux(file)).toMatchObject({ video: SNOW, packets, damage: [] });
    writeFileSync(scratch(name), file);
    const theirs = ffmpegDemux(scratch(name));
    expect([theirs.decoder, ...summary(theirs.packets)]).toEqual(['snow', ...summary(packets)]);
  });

  test('passes on the failure of its sink', async () => {
    const full = () => Promise.reject(new Error('full'));
    const muxer = new Muxer({ write: full, patch: full }, SNOW);
    await expect(muxer.write(packets[0]).then(() => muxer.finish())).rejects.toThrow('full');
  });
});

test('a count in a MOV table is checked before it is believed', async () => {
  const file = await mux(MovMuxer, fakePackets());
  file.writeUInt32BE(0xfffffff0, file.indexOf('stsz') + 12);
  await expect(demux(file)).rejects.toMatchObject({ code: 'limit-exceeded' });
});

test("MOV's compact table of sizes is read", async () => {
  const packets = fakePackets();
  const file = await mux(MovMuxer, packets);
  const at = file.indexOf('stsz');
  file.write('stz2\0\0\0\0\0\0\0\x10', at, 'latin1');
  packets.forEach(({ data }, i) => file.writeUInt16BE(data.length, at + 16 + 2 * i));
  expect(await demux(file)).toMatchObject({ packets, damage: [] });
});

describe.skipIf(missing('ffmpeg'))("FFmpeg's files", () => {
  const snow = ['-c:v', 'snow', '-g', 10, '-q:v', 4, '-c:a', 'pcm_s16le', '-metadata', 'title=Tést'];

  describe.each([
    ['a.avi', []],
    ['a.mkv', ['-cluster_time_limit', 100]],
    ['live.mkv', ['-live', 1, '-cluster_time_limit', 100]],
    ['a.nut', []],
    ['a.mov', ['-movflags', 'faststart']],
    ['fragmented.mov', ['-movflags', 'frag_keyframe']],
  ])('%s', (name, args) => {
    let cached;
    const file = () => Buffer.from((cached ??= make(name, ...snow, ...args)));

    test('gives the packets, rate and tracks that FFmpeg finds, and seeks', async () => {
      const read = await demux(file());
      expect(summary(read.packets)).toEqual(summary(ffmpegDemux(scratch(name)).packets));
      expect(read).toMatchObject({ damage: [], metadata: { title: 'Tést' } });
      expect(read.tracks).toMatchObject([
        { codec: 'snow', width: 66, height: 50, frameRate: { numerator: 30000, denominator: 1001 } },
        { type: 'audio', sampleRate: 8000, channels: 1 },
      ]);
      expect(read.packets[29].timestamp / 1000).toBeCloseTo(967.6, 0);
      expect((await demux(file(), { start: read.packets[25].timestamp })).packets).toEqual(read.packets.slice(20));
    });

    test('cut short, gives every whole packet and says so', async () => {
      const { packets } = await demux(file());
      const read = await demux(file().subarray(0, file().indexOf(packets[17].data) + 5));
      expect([read.packets, read.damage.length]).toEqual([packets.slice(0, 17), 1]);
    });

    test('with a hole, loses nothing after the next key frame', async () => {
      const { packets } = await demux(file());
      const at = file().indexOf(packets[13].data);
      const read = await demux(file().fill(0, at - 20, at + 200));
      expect([read.packets.slice(0, 12), read.packets.slice(-10)]).toEqual([packets.slice(0, 12), packets.slice(20)]);
    });
  });

  test.each([
    ['h264.mp4', 'libx264', 'h264'],
    ['h264.mkv', 'libx264', 'h264'],
    ['vp9.webm', 'libvpx-vp9', 'vp9'],
    ['xvid.avi', 'mpeg4', 'mpeg4'],
  ])('%s is described', async (name, encoder, codec) => {
    expect((await demux(make(name, '-an', '-frames:v', 3, '-c:v', encoder))).video).toMatchObject({ codec, width: 66 });
  });

  test.each([
    ['ivf', IvfMuxer],
    ['obu', ObuMuxer],
    ['mp4', Mp4Muxer],
    ['webm', WebmMuxer],
    ['mkv', MatroskaMuxer],
  ])('AV1 moved into our .%s decodes to the same pictures', async (extension, Muxer) => {
    const options = [
      '-an',
      '-frames:v',
      4,
      '-c:v',
      'libaom-av1',
      '-cpu-used',
      8,
      '-pix_fmt',
      'yuv444p10',
      '-colorspace',
      'bt709',
    ];
    const { video, packets } = await demux(make('av1.ivf', ...options));
    expect(describeAv1(packets[0].data)).toMatchObject({
      codec: 'av01.1.00M.10',
      layout: { width: 66, height: 50, format: 'I444', bitDepth: 10, colorSpace: { matrix: 'bt709' } },
    });
    const file = await mux(Muxer, packets, video);
    const pictures = (name) =>
      run('ffmpeg', ['-i', scratch(name), '-vsync', 'passthrough', '-f', 'md5', '-']).toString();
    writeFileSync(scratch(`ours.${extension}`), file);
    expect(pictures(`ours.${extension}`)).toBe(pictures('av1.ivf'));
    expect((await demux(file)).packets.map(({ key }) => key)).toEqual([true, false, false, false]);
  });

  test.each(['bgr24', 'bgra', 'pal8', 'gray', 'monob'])('a %s BMP is read and written again', async (format) => {
    const { video, packets } = await demux(make('a.bmp', '-an', '-frames:v', 1, '-pix_fmt', format));
    const pixels = (name) => md5(run('ffmpeg', ['-i', scratch(name), '-pix_fmt', 'rgba', '-f', 'rawvideo', '-']));
    expect(md5(packets[0].data)).toBe(pixels('a.bmp'));
    if (format === 'bgra') packets[0].data[3] = 7;
    writeFileSync(scratch('b.bmp'), await mux(BmpMuxer, packets, video));
    expect(pixels('b.bmp')).toBe(md5(packets[0].data));
  });
});

test('MOV goes on past 4 GiB', async () => {
  // Only small writes are kept; the rest reads as zeros.
  const [kept, filler] = [[], new Uint8Array(2 ** 27)];
  let size = 0;
  const patch = async (offset, bytes) => void (bytes !== filler && kept.push({ offset, bytes }));
  const muxer = new MovMuxer({ patch, write: (bytes) => patch((size += bytes.length) - bytes.length, bytes) }, SNOW);
  const packets = fakePackets(40);
  for (const [i, packet] of packets.entries())
    await muxer.write(i > 0 && i < 36 ? { ...packet, data: filler } : packet);
  await muxer.finish();
  async function read(from, length) {
    const out = new Uint8Array(Math.max(0, Math.min(length, size - from)));
    for (const { offset, bytes } of kept.filter(({ offset }) => offset < from + out.length)) {
      out.set(bytes.subarray(Math.max(0, from - offset), from + out.length - offset), Math.max(0, offset - from));
    }
    return out;
  }
  expect(await demux({ size, read }, { time: 9e9 })).toMatchObject({ packets: packets.slice(36), damage: [] });
});
