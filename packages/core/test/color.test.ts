import { paint } from '@x/testkit';
import { expect, test } from 'vitest';
import { convertFrame, createFrame, hasAlpha, packFrame } from '../src';

const rgba = (...pixel) => createFrame({ width: 1, height: 1, format: 'RGBA' }, Uint8Array.of(...pixel));
const samples = (frame) => frame.planes.flatMap((plane) => [...plane.data]);

// The colour bars of ITU-R BT.601 and BT.709, and JPEG's red.
test.each([
  [{}, [255, 255, 255], [235, 128, 128]],
  [{}, [0, 0, 0], [16, 128, 128]],
  [{}, [255, 255, 0], [210, 16, 146]],
  [{}, [255, 0, 0], [81, 90, 240]],
  [{}, [0, 0, 255], [41, 240, 110]],
  [{ matrix: 'bt709' }, [255, 255, 0], [219, 16, 138]],
  [{ matrix: 'bt709' }, [0, 255, 0], [173, 42, 26]],
  [{ matrix: 'bt709' }, [255, 0, 0], [63, 102, 240]],
  [{ fullRange: true }, [255, 0, 0], [76, 85, 255]],
  [{ matrix: 'rgb' }, [1, 2, 3], [2, 3, 1]],
])('%o: RGB %j is YUV %j, both ways', (colorSpace, rgb, yuv) => {
  const converted = convertFrame(rgba(...rgb, 255), { format: 'I444', colorSpace });
  expect(samples(converted)).toEqual(yuv);
  const back = samples(convertFrame(converted, { format: 'RGBA' }));
  [...rgb, 255].forEach((value, i) => expect(Math.abs(back[i] - value)).toBeLessThanOrEqual(1));
});

test('every grey survives full range and 10 bits exactly', () => {
  const bytes = Uint8Array.from({ length: 1024 }, (_, i) => (i % 4 === 3 ? 255 : i >> 2));
  const greys = createFrame({ width: 256, height: 1, format: 'RGBA' }, bytes);
  for (const target of [{ colorSpace: { fullRange: true } }, { bitDepth: 10 }]) {
    const back = convertFrame(convertFrame(greys, { format: 'I420', ...target }), { format: 'RGBA', bitDepth: 8 });
    expect(packFrame(back)).toEqual(bytes);
  }
});

test.each(['I420', 'I422', 'I411', 'I410'])('%s keeps the last row and column of an odd size', (format) => {
  const frame = createFrame({ width: 5, height: 5, format: 'RGBA' });
  frame.planes[0].data.set([255, 0, 0, 255], 4 * 24);
  expect(convertFrame(frame, { format }).planes.map(({ data }) => data.at(-1))).toEqual([81, 90, 240]);
});

test('chroma is interpolated from where it is sited', () => {
  const upsampled = (chromaSiting) => {
    const init = { width: 4, height: 1, format: 'I420', colorSpace: { chromaSiting } };
    return [
      ...convertFrame(createFrame(init, Uint8Array.of(0, 0, 0, 0, 40, 80, 0, 0)), { format: 'I444' }).planes[1].data,
    ];
  };
  expect(upsampled('center')).toEqual([40, 50, 70, 80]);
  expect(upsampled('left')).toEqual([40, 60, 80, 80]);
});

test('range and depth change without touching the sampling, and no change copies nothing', () => {
  const frame = createFrame({ width: 2, height: 1, format: 'I420' }, Uint8Array.of(16, 235, 128, 240));
  expect(samples(convertFrame(frame, { colorSpace: { fullRange: true } })).slice(0, 3)).toEqual([0, 255, 128]);
  expect(samples(convertFrame(frame, { bitDepth: 10 }))).toEqual([64, 940, 512, 960]);
  expect(convertFrame(frame, { colorSpace: { matrix: 'bt470bg' } }).planes).toBe(frame.planes);
});

test('a change of matrix keeps the colour', () => {
  const bt601 = createFrame({ width: 1, height: 1, format: 'I420' }, Uint8Array.of(210, 16, 146));
  expect(samples(convertFrame(bt601, { colorSpace: { matrix: 'bt709' } }))).toEqual([219, 16, 138]);
});

test('grey pictures are full range unless they say otherwise', () => {
  const grey = createFrame({ width: 1, height: 1, format: 'I400' }, Uint8Array.of(16));
  expect(samples(convertFrame(grey, { format: 'RGBA' }))).toEqual([16, 16, 16, 255]);
  expect(samples(convertFrame({ ...grey, colorSpace: { fullRange: false } }, { format: 'RGBA' }))).toEqual([
    0, 0, 0, 255,
  ]);
});

test('alpha is found, and follows a change of depth', () => {
  expect(hasAlpha(paint(createFrame({ width: 3, height: 3, format: 'RGBA' })))).toBe(false);
  expect(hasAlpha(rgba(0, 0, 0, 254))).toBe(true);
  expect(samples(convertFrame(rgba(1, 2, 255, 128), { bitDepth: 16 }))).toEqual([257, 514, 65535, 32896]);
});

test.each([{}, { matrix: 'bt709', chromaSiting: 'left' }, { fullRange: true, chromaSiting: 'topleft' }])(
  'the 8-bit 4:2:0 shortcuts agree with the general path for %o',
  (colorSpace) => {
    for (const [format, other] of [
      ['I420', 'RGBA'],
      ['RGBA', 'I420'],
    ]) {
      const frame = paint(createFrame({ width: 31, height: 17, format, colorSpace }), 'noise');
      const exact = samples(
        convertFrame(convertFrame(frame, { format: other, bitDepth: 16, colorSpace }), { bitDepth: 8 }),
      );
      const errors = samples(convertFrame(frame, { format: other, colorSpace })).map((value, i) =>
        Math.abs(value - exact[i]),
      );
      expect(Math.max(...errors)).toBeLessThanOrEqual(1);
      expect(errors.filter(Boolean).length).toBeLessThan(errors.length / 50);
    }
  },
);

test.each(['I420', 'I444'])('converting %s can reuse a buffer, whatever it held', (format) => {
  const frame = paint(createFrame({ width: 9, height: 5, format }), 'noise');
  const buffer = new Uint8Array(4 * 9 * 5).fill(77);
  expect(convertFrame(frame, { format: 'RGBA', buffer }).planes[0].data.buffer).toBe(buffer.buffer);
  expect(buffer).toEqual(packFrame(convertFrame(frame, { format: 'RGBA' })));
  expect(() => convertFrame(frame, { format: 'RGBA', buffer: buffer.subarray(1) })).toThrow('needs 180 bytes');
});
