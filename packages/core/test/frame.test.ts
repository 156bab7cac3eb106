import { paint } from '@x/testkit';
import { describe, expect, test } from 'vitest';
import { checkFrame, checkPacketSize, checkPictureSize, cloneFrame, createFrame, packFrame } from '../src';
import { reframe, resizeFrame, resolveEncoderOptions } from '../src';

const failing = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });

test('chroma sizes round up', () => {
  const sizes = (format) => createFrame({ width: 5, height: 3, format }).planes.map((p) => `${p.width}x${p.height}`);
  expect(sizes('I420')).toEqual(['5x3', '3x2', '3x2']);
  expect(sizes('I410')).toEqual(['5x3', '2x1', '2x1']);
  expect(sizes('I400')).toEqual(['5x3']);
});

test('packing drops the padding of rows, and copies only then', () => {
  const packed = createFrame({ width: 2, height: 2, format: 'I400' });
  expect(packFrame(packed).buffer).toBe(packed.planes[0].data.buffer);
  expect(cloneFrame(packed).planes[0].data.buffer).not.toBe(packed.planes[0].data.buffer);
  const planes = [{ data: Uint8Array.of(1, 2, 9, 3, 4), width: 2, height: 2, stride: 3 }];
  expect([...packFrame({ ...packed, planes })]).toEqual([1, 2, 3, 4]);
});

test('deep samples may start at an odd address', () => {
  const frame = createFrame({ width: 1, height: 1, format: 'I400', bitDepth: 10 }, Uint8Array.of(0, 1, 2).subarray(1));
  expect(frame.planes[0].data[0]).toBe(0x201);
});

test('reframing cuts, or repeats the edge', () => {
  const frame = createFrame({ width: 2, height: 2, format: 'I400' }, Uint8Array.of(1, 2, 3, 4));
  expect([...packFrame(reframe(frame, 3, 3))]).toEqual([1, 2, 2, 3, 4, 4, 3, 4, 4]);
  expect([...packFrame(reframe(frame, 1, 2))]).toEqual([1, 3]);
});

test('scaling keeps flat colour and interpolates a step', () => {
  const flat = (width, height) => paint(createFrame({ width, height, format: 'RGBA' }), 'flat');
  expect(packFrame(resizeFrame(flat(17, 5), 6, 11))).toEqual(packFrame(flat(6, 11)));
  const step = createFrame({ width: 2, height: 1, format: 'I400' }, Uint8Array.of(0, 100));
  expect([...packFrame(resizeFrame(step, 4, 1))]).toEqual([0, 25, 75, 100]);
});

test('each limit names itself and can be raised', () => {
  expect(() => checkPictureSize(16385, 1)).toThrow(failing('limit-exceeded', 'limits.maxSide'));
  expect(() => checkPictureSize(16384, 8193)).toThrow(failing('limit-exceeded', 'limits.maxPixels'));
  expect(() => checkPacketSize(2 ** 28 + 1)).toThrow(failing('limit-exceeded', 'limits.maxPacketBytes'));
  expect(() => checkPictureSize(0, 4)).toThrow(failing('invalid-data', '0x4'));
  expect(() => checkPictureSize(20000, 20000, { maxSide: 20000, maxPixels: 4e8 })).not.toThrow();
});

describe('encoder options', () => {
  const traits = { name: 'Test', formats: ['I420'], bitDepths: [8], qpRange: [0, 31], lossless: false };
  const resolve = (options) => resolveEncoderOptions({ width: 4, height: 4, ...options }, traits);

  test('have defaults', () => {
    expect(resolve({ frameRate: { numerator: 50, denominator: 4 } })).toMatchObject({
      format: 'I420',
      frameRate: 12.5,
      quality: 60,
      preset: 'balanced',
      keyInterval: 240,
    });
  });

  test.each([
    [{ quality: 101 }, 'invalid-option', 'quality must be from 0 to 100'],
    [{ quality: NaN }, 'invalid-option', 'quality'],
    [{ qp: 1.5 }, 'invalid-option', 'whole number'],
    [{ qp: 3, bitrate: 1000 }, 'invalid-option', 'exclude each other'],
    [{ preset: 'slow' }, 'invalid-option', 'fast, balanced, best'],
    [{ format: 'RGBA' }, 'invalid-option', 'I420'],
    [{ lossless: true }, 'unsupported', 'lossless'],
  ])('%o is refused', (options, code, text) => expect(() => resolve(options)).toThrow(failing(code, text)));

  test('a frame of another layout, or with short planes, is refused', () => {
    const frame = createFrame({ width: 4, height: 4, format: 'I420' });
    expect(() => checkFrame({ ...frame, width: 6 }, resolve({}))).toThrow(failing('invalid-option', '6x4'));
    expect(() => checkFrame({ ...frame, planes: frame.planes.slice(1) }, resolve({}))).toThrow(
      failing('invalid-option', 'plane 0'),
    );
  });
});
