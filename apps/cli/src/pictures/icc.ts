// Writes an ICC profile, for colours that a file describes by numbers that AVIF has no tag for.

/** x and y of white, red, green and blue. */
export type Chromaticities = readonly number[];
/** ICC's parametric curve: a gamma alone, or g, a, b, c and d of `x < d ? cx : (ax + b)^g`. */
export type Curve = readonly number[];

type Vector = number[];

const HEADER_BYTES = 128;
/** The white of every profile's connection space. */
const D50 = [0.9642, 1, 0.8249];
/** Bradford's cone responses to X, to Y and to Z. */
const CONES = [
  [0.8951, -0.7502, 0.0389],
  [0.2664, 1.7135, -0.0685],
  [-0.1614, 0.0367, 1.0296],
];

const combine = (columns: Vector[], weights: Vector): Vector =>
  [0, 1, 2].map((row) => columns.reduce((sum, column, i) => sum + column[row] * weights[i], 0));

const determinant = ([a, b, c]: Vector[]): number =>
  a.reduce((sum, value, i) => sum + value * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0);

/** The weights with which `columns` add up to `sum`, by Cramer's rule. */
const solve = (columns: Vector[], sum: Vector): Vector =>
  columns.map((_, i) => determinant(columns.map((column, j) => (i === j ? sum : column))) / determinant(columns));

/** XYZ of full red, green and blue, adapted to D50. */
function colorants(xy: Chromaticities): Vector[] {
  const [dimWhite, ...primaries] = [0, 2, 4, 6].map((i) => [xy[i], xy[i + 1], 1 - xy[i] - xy[i + 1]]);
  const white = dimWhite.map((value) => value / dimWhite[1]);
  const [from, to] = [combine(CONES, white), combine(CONES, D50)];
  return solve(primaries, white).map((strength, i) => {
    const adapted = combine(CONES, primaries[i]).map((response, cone) => (strength * response * to[cone]) / from[cone]);
    return solve(CONES, adapted);
  });
}

const words = (...values: number[]): Buffer => Buffer.from(Int32Array.from(values).buffer).swap32();
const fixed = (values: readonly number[]): Buffer => words(...values.map((value) => Math.round(65536 * value)));
const element = (type: string, ...parts: Buffer[]): Buffer => Buffer.concat([Buffer.from(type), words(0), ...parts]);

/** `content` has an even length, which keeps the next element aligned. */
function text(content: string): Buffer {
  const characters = Buffer.from(content, 'utf16le').swap16();
  return element('mluc', words(1, 12), Buffer.from('enUS'), words(characters.length, 28), characters);
}

/** A version 4 display profile, which is grey without `xy`. There is none if the numbers describe no colours. */
export function displayProfile(curve: Curve, xy?: Chromaticities): Buffer | undefined {
  const columns = xy ? colorants(xy) : [];
  if (![...curve, ...columns.flat()].every((value) => Math.abs(value) < 2 ** 15)) return undefined;
  const response = element('para', words(curve.length > 1 ? 3 << 16 : 0), fixed(curve));
  const tags: [string, Buffer][] = [
    ['desc', text('xcodec')],
    ['cprt', text('No copyright')],
    ['wtpt', element('XYZ ', fixed(D50))],
    ...columns.map((column, i): [string, Buffer] => [`${'rgb'[i]}XYZ`, element('XYZ ', fixed(column))]),
    ...[...(xy ? 'rgb' : 'k')].map((channel): [string, Buffer] => [`${channel}TRC`, response]),
  ];
  let size = HEADER_BYTES + 4 + 12 * tags.length;
  const table = tags.flatMap(([name, { length }]) => [Buffer.from(name), words((size += length) - length, length)]);
  const header = Buffer.alloc(HEADER_BYTES);
  words(size, 0, 0x4300000).copy(header);
  header.write(`mntr${xy ? 'RGB ' : 'GRAY'}XYZ `, 12);
  words((2000 << 16) | 1, 1 << 16).copy(header, 24); // a fixed date, so that output repeats
  header.write('acsp', 36);
  fixed(D50).copy(header, 68);
  return Buffer.concat([header, words(tags.length), ...table, ...tags.map(([, data]) => data)]);
}

/** What a profile describes: `RGB`, `GRAY`, `CMYK` or another. */
export function profileSpace(profile: Uint8Array): string {
  return String.fromCharCode(...profile.subarray(16, 20)).trim();
}
