import { BitReader, ByteReader, readExpGolomb, readLeb128 } from '@x/bitio';
import { unsupported } from '@x/core';
import { concat } from '../bytes';

export const [SEQUENCE_HEADER, TEMPORAL_DELIMITER] = [1, 2];
/** The longest OBU header with its size. */
export const MAX_OBU_HEADER = 10;

export function readObuHeader(reader: ByteReader): { type: number; size: number } {
  const first = reader.u8();
  if (!(first & 2)) throw unsupported('an AV1 OBU has no size field');
  if (first & 4) reader.skip(1);
  return { type: (first >> 3) & 15, size: readLeb128(reader) };
}

/** A temporal unit as MP4 and Matroska store it. */
export function withoutTemporalDelimiters(unit: Uint8Array): Uint8Array {
  const kept: Uint8Array[] = [];
  for (const reader = new ByteReader(unit, { name: 'an AV1 temporal unit' }); reader.remaining > 0;) {
    const start = reader.position;
    const { type, size } = readObuHeader(reader);
    reader.skip(size);
    if (type !== TEMPORAL_DELIMITER) kept.push(unit.subarray(start, reader.position));
  }
  return concat(kept);
}

function skipOperatingPoints(bits: BitReader): void {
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
  for (let points = bits.readBits(5); points >= 0; points--) {
    bits.skip(12);
    if (bits.readBits(5) > 7) bits.skip(1);
    if (delayBits && bits.readBit()) bits.skip(2 * delayBits + 1);
    if (hasDisplayDelay && bits.readBit()) bits.skip(4);
  }
}

/** The largest frame size that a sequence header announces. */
export function sequenceSize(header: Uint8Array): { width: number; height: number } {
  const bits = new BitReader(header);
  bits.skip(4);
  const reducedStillPicture = bits.readBit();
  if (reducedStillPicture) bits.skip(5);
  else skipOperatingPoints(bits);
  const [widthBits, heightBits] = [bits.readBits(4) + 1, bits.readBits(4) + 1];
  return { width: bits.readBits(widthBits) + 1, height: bits.readBits(heightBits) + 1 };
}
