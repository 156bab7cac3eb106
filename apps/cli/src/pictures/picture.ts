import { createFrame, invalidData, type Frame } from '@x/core';

/** A picture file whose headers have been read. The size is the stored one, before any turning. */
export interface ParsedPicture {
  width: number;
  height: number;
  bitDepth: number;
  /** As EXIF numbers it; 1 is upright. */
  orientation: number;
  iccProfile?: Buffer;
  omissions: string[];
  decode(): Frame;
}

/** Runs a library's decoder, which throws what it likes at damage, and wraps its RGBA samples. */
export function decodeWith(kind: string, picture: ParsedPicture, decode: () => ArrayBufferView): Frame {
  const { width, height, bitDepth } = picture;
  const colorSpace = { primaries: 'bt709', transfer: 'iec61966-2-1', matrix: 'rgb', fullRange: true } as const;
  try {
    const { buffer, byteOffset, byteLength } = decode();
    return createFrame(
      { width, height, bitDepth, format: 'RGBA', colorSpace },
      new Uint8Array(buffer, byteOffset, byteLength),
    );
  } catch (error) {
    throw invalidData(`the ${kind} data is damaged (${error instanceof Error ? error.message : String(error)})`);
  }
}
