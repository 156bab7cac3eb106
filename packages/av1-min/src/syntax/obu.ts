import { ByteWriter, concatBytes, writeLeb128 } from '@x/bitio';

/** OBU type: the sequence header. */
export const OBU_SEQUENCE_HEADER = 1;
/** OBU type: the start of a temporal unit. */
export const OBU_TEMPORAL_DELIMITER = 2;
/** OBU type: a frame header on its own. */
export const OBU_FRAME_HEADER = 3;
/** OBU type: a frame header with its tiles. */
export const OBU_FRAME = 6;

/** The bytes of the OBU that opens a temporal unit. */
export const DELIMITER_SIZE = 2;

/** An open bitstream unit with a size field. */
export function obu(type: number, ...payload: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const header = new ByteWriter().u8((type << 3) | 2);
  writeLeb128(
    header,
    payload.reduce((sum, part) => sum + part.length, 0),
  );
  return concatBytes([header.finish(), ...payload]);
}
