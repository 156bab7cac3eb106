import { BitReader, ByteReader, readExpGolomb, concatBytes } from '@x/bitio';
import { invalidData, type PictureLayout } from '@x/core';
import { colorSpaceOf } from '../cicp';
import { readObuHeader, SEQUENCE_HEADER } from './obu';

/** What an AV1 sequence header says. `codec` and `description` are as WebCodecs wants them. */
export interface Av1Description {
  codec: string;
  /** The `av1C` record, with the sequence header. */
  description: Uint8Array;
  layout: PictureLayout;
}

/** Returns the level and tier of the first operating point. */
function readOperatingPoints(bits: BitReader): number[] {
  let delayBits = 0;
  if (bits.readBit()) {
    bits.skip(64);
    if (bits.readBit()) readExpGolomb(bits);
    if (bits.readBit()) {
      delayBits = bits.readBits(5) + 1;
      bits.skip(42);
    }
  }
  const hasDisplayDelay = bits.readBit();
  return Array.from({ length: bits.readBits(5) + 1 }, () => {
    bits.skip(12);
    const level = bits.readBits(5);
    const tier = level > 7 ? bits.readBit() : 0;
    if (delayBits && bits.readBit()) bits.skip(2 * delayBits + 1);
    if (hasDisplayDelay && bits.readBit()) bits.skip(4);
    return [level, tier];
  })[0];
}

/** The switches between the frame size and the colour configuration. */
function skipTools(bits: BitReader, reduced: number): void {
  if (!reduced && bits.readBit()) bits.skip(7);
  bits.skip(3);
  if (!reduced) {
    bits.skip(4);
    const orderHint = bits.readBit();
    bits.skip(2 * orderHint);
    const screenContent = bits.readBit() || bits.readBit();
    if (screenContent && !bits.readBit()) bits.skip(1);
    bits.skip(3 * orderHint);
  }
  bits.skip(3);
}

/** Returns the layout, and the third byte of `av1C` without its tier. */
function readColorConfig(bits: BitReader, profile: number): [Omit<PictureLayout, 'width' | 'height'>, number] {
  const high = bits.readBit();
  const twelve = profile === 2 && high ? bits.readBit() : 0;
  const mono = profile === 1 ? 0 : bits.readBit();
  const [primaries, transfer, matrix] = bits.readBit() ? [0, 1, 2].map(() => bits.readBits(8)) : [2, 2, 2];
  const srgb = !mono && primaries === 1 && transfer === 13 && matrix === 0;
  const fullRange = srgb || bits.readBit() === 1;
  let [x, y] = mono || profile === 0 ? [1, 1] : srgb || profile === 1 ? [0, 0] : [1, 0];
  if (twelve && !mono && !srgb) y = (x = bits.readBit()) && bits.readBit();
  const position = x && y && !mono ? bits.readBits(2) : 0;
  const format = mono ? 'I400' : y ? 'I420' : x ? 'I422' : 'I444';
  const colorSpace = colorSpaceOf(primaries, transfer, matrix, fullRange);
  if (position === 1 || position === 2) colorSpace.chromaSiting = position === 1 ? 'left' : 'topleft';
  return [
    { format, bitDepth: 8 + 2 * high + 2 * twelve, colorSpace },
    (high << 6) | (twelve << 5) | (mono << 4) | (x << 3) | (y << 2) | position,
  ];
}

function parse(obu: Uint8Array, bits: BitReader): Av1Description {
  const profile = bits.readBits(3);
  const reduced = bits.readBits(2) & 1;
  const [level, tier] = reduced ? [bits.readBits(5), 0] : readOperatingPoints(bits);
  const [widthBits, heightBits] = [bits.readBits(4) + 1, bits.readBits(4) + 1];
  const [width, height] = [bits.readBits(widthBits) + 1, bits.readBits(heightBits) + 1];
  skipTools(bits, reduced);
  const [colour, flags] = readColorConfig(bits, profile);
  if (bits.overread || profile > 2) throw invalidData('the AV1 sequence header is damaged');
  const twoDigits = (value: number): string => String(value).padStart(2, '0');
  return {
    codec: `av01.${profile}.${twoDigits(level)}${tier ? 'H' : 'M'}.${twoDigits(colour.bitDepth)}`,
    description: concatBytes([Uint8Array.of(0x81, (profile << 5) | level, (tier << 7) | flags, 0), obu]),
    layout: { width, height, ...colour },
  };
}

/** Reads the sequence header in an AV1 key frame's packet. */
export function describeAv1(packet: Uint8Array): Av1Description {
  for (const reader = new ByteReader(packet, { name: 'an AV1 temporal unit' }); reader.remaining > 0;) {
    const start = reader.position;
    const { type, size } = readObuHeader(reader);
    const body = reader.bytes(size);
    if (type === SEQUENCE_HEADER) return parse(packet.subarray(start, reader.position), new BitReader(body));
  }
  throw invalidData('the AV1 packet has no sequence header');
}
