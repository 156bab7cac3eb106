// Whatever a track says is kept in the output, or named in a note.
import { describeAv1 } from '@x/containers/lazy';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convert, open } from '../dist/node.js';
import { allFormats } from '../src/output/formats';
import { clip, collect } from './support';

const primaries = { red: [0.68, 0.32], green: [0.265, 0.69], blue: [0.15, 0.06], white: [0.3127, 0.329] };
const near = (value) =>
  JSON.parse(JSON.stringify(value ?? null, (_, each) => (typeof each === 'number' ? +each.toFixed(4) : each)));

/** For each field: a track that has it, the code of the note that may name it, and how to read it back if not by name. */
const CASES = {
  pixelAspect: [{ pixelAspect: { numerator: 2, denominator: 1 } }, 'pixel-aspect'],
  fieldOrder: [{ fieldOrder: 'bottom-first' }, 'interlacing'],
  crop: [{ crop: { left: 4, top: 0, right: 4, bottom: 8 } }, 'size'],
  rotation: [{ rotation: 270 }, 'orientation'],
  flip: [{ flip: true }, 'orientation'],
  masteringDisplay: [{ masteringDisplay: { primaries, maxLuminance: 1000, minLuminance: 0.005 } }, 'hdr'],
  contentLight: [{ contentLight: { maxCll: 1000, maxFall: 400 } }, 'hdr'],
  format: [{ format: 'I422' }, 'pixel-format'],
  bitDepth: [{ bitDepth: 10 }, 'bit-depth'],
  'colorSpace.primaries': [{ colorSpace: { primaries: 'bt2020' } }, 'color'],
  'colorSpace.transfer': [{ colorSpace: { transfer: 'pq' } }, 'color'],
  'colorSpace.matrix': [{ colorSpace: { matrix: 'bt709' } }, 'color'],
  'colorSpace.fullRange': [{ colorSpace: { fullRange: true } }, 'color'],
  'colorSpace.chromaSiting': [{ colorSpace: { chromaSiting: 'topleft' } }, 'color'],
  frameRate: [{ frameRate: { numerator: 50, denominator: 1 }, times: [0, 20_000, 40_000] }, 'timing'],
  variableRate: [{ times: [0, 40_000, 130_000] }, 'timing'],
};
/** These describe the coding or the length, which a conversion makes anew. */
const REMADE = ['type', 'codec', 'description', 'width', 'height', 'frameCount', 'duration', 'edited'];
/** Converting to RGB uses these up. */
const OF_YUV = ['format', 'colorSpace.matrix', 'colorSpace.fullRange', 'colorSpace.chromaSiting'];

function declaredFields(page, name) {
  const text = readFileSync(resolve(import.meta.dirname, `../../../docs/api/${page}.md`), 'utf8');
  const [, body] = new RegExp(`^interface ${name} .*?\\{\\n(.*?)^\\}`, 'ms').exec(text);
  return [...body.matchAll(/^ {2}(\w+)\??:/gm)].map(([, field]) => field);
}

test('the cases cover every field of a track', () => {
  const own = ['VideoConfig', 'VideoTrack'].flatMap((name) => declaredFields('containers', name));
  const colors = declaredFields('core', 'ColorSpace').map((field) => `colorSpace.${field}`);
  expect([...Object.keys(CASES), ...REMADE, 'colorSpace'].sort()).toEqual([...own, ...colors].sort());
});

/** What a written file says, in its track and its bitstream. */
async function readBack(bytes) {
  const media = await open(bytes);
  const packets = await collect(media.demuxer.packets());
  const coded = media.video.codec === 'av1' ? describeAv1(packets[0].data).layout : (await media.frames().next()).value;
  const colorSpace = { ...media.video.colorSpace, ...coded.colorSpace };
  const times = packets.map(({ timestamp }) => timestamp).sort((a, b) => a - b);
  return { ...media.video, format: coded.format, bitDepth: coded.bitDepth, colorSpace, times };
}

const outputs = allFormats()
  .filter(({ name }) => name !== 'rm' && name !== 'rmvb')
  .flatMap(({ name, codecs, still, container }) =>
    codecs.map((codec) => ({ to: name, codec, still, readable: !!container })),
  );

describe.each(outputs)('$codec in $to', ({ to, codec, still, readable }) => {
  const isRgb = codec === 'btic1h' || to === 'png' || to === 'bmp';
  const applies = (field) =>
    !(isRgb && OF_YUV.includes(field)) && !(still && ['frameRate', 'variableRate'].includes(field));

  test.each(Object.keys(CASES).filter(applies))('keeps or names %s', async (field) => {
    const [track, code] = CASES[field];
    const input = clip({ count: still ? 1 : 3, width: 32, height: 16, ...track });
    const { bytes, notes } = await convert(input, { to, codec, ...(codec !== 'raw' && { preset: 'fast' }) });
    if (notes.some((note) => note.code === code)) return;
    const pick = (object) =>
      field === 'variableRate' ? object.times : field.split('.').reduce((part, key) => part?.[key], object);
    if (readable) return expect(near(pick(await readBack(bytes)))).toEqual(near(pick(track)));
    // No demuxer of ours reads the rest, so the field has at least to change the file.
    const plain = await convert(clip({ count: still ? 1 : 3, width: 32, height: 16 }), {
      to,
      codec,
      ...(codec !== 'raw' && { preset: 'fast' }),
    });
    expect(Buffer.compare(bytes, plain.bytes)).not.toBe(0);
  });
});
