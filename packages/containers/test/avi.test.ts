import { md5, missing, run, scratchFolder } from '@x/testkit';
import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { AviMuxer, streamSource } from '../src';
import { bytes, chunk, demux, fakePackets, inPieces, mux, SNOW, u32 } from './files';

const scratch = scratchFolder(afterAll);
const packets = fakePackets();

/** An AVI file as other writers make them. */
function build({
  fourcc = 'SNOW',
  id = '00dc',
  audioFirst = false,
  index = 'relative',
  count = 12,
  wrap = (c) => c,
} = {}) {
  const stream = (type, format) =>
    chunk('LIST', 'strl', chunk('strh', type, u32(0, 0, 0, 0, 1, 25, 0, count, 0, 0, 0, 0, 0)), chunk('strf', format));
  const video = stream('vids', bytes(u32(40, 32, 16, 0x180001), fourcc, u32(0, 0, 0, 0, 0)));
  const audio = audioFirst ? stream('auds', u32(0x20055, 44100, 0, 0)) : '';
  const head = chunk('LIST', 'hdrl', chunk('avih', u32(40000, 0, 0, 0, count)), audio, video);
  let movi = bytes('movi');
  const entries = packets.map(({ data, key }) => {
    const own = chunk(id, data);
    const start = movi.length;
    movi = bytes(movi, wrap(own));
    const offset = movi.indexOf(own, start) + (index === 'absolute' ? 20 + head.length : 0);
    return index === 'zeroed' ? Buffer.alloc(16) : bytes(id, u32(key ? 16 : 0, offset, data.length));
  });
  return chunk('RIFF', 'AVI ', head, chunk('LIST', movi), index === 'missing' ? '' : chunk('idx1', ...entries));
}

test.each([
  ['a relative index', {}],
  ['an absolute index', { index: 'absolute', fourcc: 'bt1h' }],
  ['a relative index that alone knows the key frames', { fourcc: 'BT1H' }],
  ['no index', { index: 'missing' }],
  ['a zeroed index', { index: 'zeroed' }],
  ['too low a count', { count: 3 }],
  ['too high a count', { count: 0xffffffff }],
  ['db chunks', { id: '00db' }],
  ['a lower-case FourCC', { fourcc: 'snow' }],
  ['rec lists and JUNK', { wrap: (c) => bytes(chunk('JUNK', 'odd'), chunk('LIST', 'rec ', c)) }],
  ['video after audio', { audioFirst: true, id: '01dc', wrap: (c) => bytes(chunk('00wb', 'sound'), c) }],
  ['chunks without padding', { index: 'missing', wrap: (c) => c.subarray(0, 8 + c.readUInt32LE(4)) }],
])('reads and seeks a file with %s', async (_, options) => {
  const file = build(options);
  expect(await demux(file)).toMatchObject({ packets, damage: [] });
  expect((await demux(file, { start: 7 * 40_000 })).packets).toEqual(packets.slice(4));
});

test('describes its tracks', async () => {
  const { tracks } = await demux(build({ audioFirst: true, id: '01dc' }));
  expect(tracks).toMatchObject([{ type: 'audio', codec: 'mp3', channels: 2, sampleRate: 44100 }, SNOW]);
});

test('reads from a pipe', async () => {
  expect(await demux(streamSource(inPieces(build())))).toMatchObject({ packets, damage: [] });
});

test('a gap in time is written as empty chunks, and timing holds', async () => {
  const { packets: read } = await demux(await mux(AviMuxer, [packets[0], packets[3]]));
  expect(read.map(({ data, timestamp }) => [data.length > 0, timestamp / 40_000])).toEqual([
    [true, 0],
    [false, 1],
    [false, 2],
    [true, 3],
  ]);
});

test('OpenDML segments are read, sought and flagged through their own indexes', async () => {
  const file = await mux(AviMuxer, packets, { ...SNOW, codec: 'btic1h' }, { segmentBytes: 400 });
  expect(file.toString('latin1').split('AVIX').length).toBeGreaterThan(3);
  expect(await demux(file)).toMatchObject({ packets, damage: [], video: { frameCount: 12 } });
  expect((await demux(file, { start: 9 * 40_000 })).packets).toEqual(packets.slice(8));
});

test.each([
  ['id', 0, 'x%y!'],
  ['size, beyond the file', 4, '\xff\xff\xff\x0f'],
  ['size, within the file', 4, '\xf0\x00'],
])('a damaged chunk %s costs no other packet', async (_, at, text) => {
  const file = build();
  file.write(text, file.indexOf(packets[5].data) - 8 + at, 'latin1');
  const read = await demux(file);
  expect(read.damage).toHaveLength(1);
  expect([...read.packets.slice(0, 5), ...read.packets.slice(-6)]).toEqual(packets.toSpliced(5, 1));
});

test('packets past 2^32 are read', async () => {
  const file = build({ index: 'missing' });
  const split = file.indexOf(packets[6].data) - 8;
  const head = bytes(file.subarray(0, split), 'JUNK', u32(2 ** 32 - 2));
  head.writeUInt32LE(0, head.indexOf('movi') - 4);
  const [tail, tailAt] = [file.subarray(split), head.length + 2 ** 32 - 2];
  const read = async (offset, length) =>
    offset >= tailAt
      ? tail.subarray(offset - tailAt, offset - tailAt + length)
      : Buffer.concat([head.subarray(offset)], length);
  expect(await demux({ size: tailAt + tail.length, read })).toMatchObject({ packets, damage: [] });
});

describe.skipIf(missing('ffmpeg', 'ffprobe'))('with FFmpeg', () => {
  test.each([Infinity, 400])(
    'ffprobe finds our packets, key flags and aspect (segments of %d bytes)',
    async (segmentBytes) => {
      const video = { ...SNOW, codec: 'btic1h', pixelAspect: { numerator: 4, denominator: 3 } };
      writeFileSync(scratch('ours.avi'), await mux(AviMuxer, packets, video, { segmentBytes }));
      const probe = JSON.parse(
        run('ffprobe', ['-v', 'error', '-show_packets', '-show_streams', '-of', 'json', scratch('ours.avi')]),
      );
      expect(probe.packets.map(({ size, flags }) => [+size, flags[0] === 'K'])).toEqual(
        packets.map(({ data, key }) => [data.length, key]),
      );
      expect(probe.streams[0]).toMatchObject({ codec_tag_string: 'bt1h', nb_frames: '12', sample_aspect_ratio: '4:3' });
    },
  );

  test.each([
    ...['yuv420p', 'yuv422p', 'yuv444p', 'yuv411p', 'yuv410p', 'gray'].map((format) => [format, format]),
    ['yuyv422', 'yuv422p'],
    ['uyvy422', 'yuv422p'],
    ['nv12', 'yuv420p'],
    ['bgr24', 'rgba'],
    ['bgra', 'rgba'],
    ['pal8', 'rgba'],
  ])('uncompressed %s comes out as %s', async (stored, planar) => {
    const path = scratch(`${stored}.avi`);
    const coding = ['-pix_fmt', stored, '-c:v', 'rawvideo', ...(stored === 'yuv444p' ? ['-vtag', 'I444'] : [])];
    run('ffmpeg', ['-f', 'lavfi', '-i', 'testsrc2=s=38x22', '-frames:v', 2, ...coding, path]);
    const expected = run('ffmpeg', ['-i', path, '-pix_fmt', planar, '-f', 'rawvideo', '-']);
    const read = await demux(readFileSync(path));
    expect(md5(Buffer.concat(read.packets.map(({ data }) => data)))).toBe(md5(expected));
  });
});
