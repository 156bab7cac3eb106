import { ByteReader, readLeb128, concatBytes } from '@x/bitio';
import { unsupported } from '@x/core';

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
  return concatBytes(kept);
}

/** A temporal unit as IVF and .obu store it. */
export function withTemporalDelimiter(unit: Uint8Array): Uint8Array {
  return ((unit[0] >> 3) & 15) === TEMPORAL_DELIMITER ? unit : concatBytes([Uint8Array.of(0x12, 0), unit]);
}
