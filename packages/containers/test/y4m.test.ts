import { expect, test } from 'vitest';
import { streamSource, Y4mMuxer } from '../src';
import { bytes, demux, inPieces, mux } from './files';

const file = (tags, frameBytes, marker = 'FRAME\n') =>
  bytes(`YUV4MPEG2 ${tags}\n`, ...[1, 2, 3].flatMap((value) => [marker, Buffer.alloc(frameBytes, value)]));
const firsts = ({ packets }) => packets.map(({ data }) => data[0]);

test.each([
  ['W3 H3', 17, { format: 'I420', bitDepth: 8, frameRate: undefined }],
  [
    'C420mpeg2 F30000:1001 H3 W3',
    17,
    { colorSpace: { chromaSiting: 'left' }, frameRate: { numerator: 30000, denominator: 1001 } },
  ],
  [
    'W3 H3 C420paldv It A128:117',
    17,
    { colorSpace: { chromaSiting: 'topleft' }, fieldOrder: 'top-first', pixelAspect: { numerator: 128 } },
  ],
  ['W3 H3 C420jpeg XCOLORRANGE=FULL A0:0 I?', 17, { colorSpace: { fullRange: true }, pixelAspect: undefined }],
  ['W3 H3 C422', 21, { format: 'I422' }],
  ['W3 H3 XYSCSS=444', 27, { format: 'I444' }],
  ['W3 H3 C444alpha', 36, { format: 'I444' }],
  ['W3 H3 Cmono', 9, { format: 'I400' }],
  ['W3 H3 Cmono16', 18, { format: 'I400', bitDepth: 16 }],
  ['W3 H3 C420p10', 34, { format: 'I420', bitDepth: 10 }],
  [`W3 XW=9 X${'long'.repeat(5000)} H3 Xunknown`, 17, { width: 3 }],
])('reads and rewrites header %#', async (tags, frameBytes, video) => {
  const read = await demux(file(tags, frameBytes));
  expect(read).toMatchObject({ video: { ...video, frameCount: 3 }, damage: [] });
  expect(firsts(read)).toEqual([1, 2, 3]);
  const again = await demux(await mux(Y4mMuxer, read.packets, read.video));
  expect(again).toMatchObject({ video: { ...video, frameRate: expect.anything() }, packets: read.packets });
});

test.each(['FRAME\n', 'FRAME Itpp Xnote\n'])('reads, pipes and seeks frames that start with %j', async (marker) => {
  const stream = file('W2 H2 F25:1', 6, marker);
  expect(firsts(await demux(streamSource(inPieces(stream))))).toEqual([1, 2, 3]);
  expect(firsts(await demux(stream, { start: 40_000 }))).toEqual([2, 3]);
});

test('a cut or a broken marker costs one frame', async () => {
  const stream = file('W4 H4', 24);
  const cut = await demux(stream.subarray(0, -1));
  expect([firsts(cut), cut.damage.length]).toEqual([[1, 2], 1]);
  stream.write('X', stream.indexOf(2) - 3);
  const broken = await demux(stream);
  expect([firsts(broken), broken.packets[1].timestamp, broken.damage.length]).toEqual([[1, 3], 80_000, 1]);
});

test.each([
  ['W3', 'invalid-data'],
  ['W0 H3', 'invalid-data'],
  ['W-3 H3', 'invalid-data'],
  ['W3 H3 C440', 'unsupported'],
  ['W99999 H3', 'limit-exceeded'],
])('refuses %s', (tags, code) => expect(demux(file(tags, 1))).rejects.toMatchObject({ code }));
