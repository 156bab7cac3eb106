import { ByteWriter, concatBytes } from '@x/bitio';

type Part = Uint8Array | ByteWriter;

export const bytes = (): ByteWriter => new ByteWriter();

export function box(type: string, ...parts: Part[]): Uint8Array {
  const body = concatBytes(parts.map((part) => (part instanceof ByteWriter ? part.finish() : part)));
  return concatBytes([
    bytes()
      .u32(8 + body.length)
      .latin1(type)
      .finish(),
    body,
  ]);
}

/** A box with a version of 0 and no flags. */
export function fullBox(type: string, ...parts: Part[]): Uint8Array {
  return box(type, bytes().u32(0), ...parts);
}

/** What opens a box of another version, or with flags. */
export const version = (number: number, flags = 0): ByteWriter => bytes().u8(number).u24(flags);

export const handlerBox = (type: string): Uint8Array => fullBox('hdlr', bytes().u32(0).latin1(type).zeros(13));

export const totalLength = (parts: Uint8Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);

/** A file of these brands, the boxes that `describe` makes once it is told where the data will start, and the data. */
export function mediaFile(
  brands: string,
  describe: (dataStart: number) => Uint8Array[],
  data: Uint8Array[],
): Uint8Array<ArrayBuffer> {
  const type = box('ftyp', bytes().latin1(brands.slice(0, 4)).u32(0).latin1(brands));
  const dataHeader = bytes()
    .u32(8 + totalLength(data))
    .latin1('mdat')
    .finish();
  return concatBytes([type, ...describe(totalLength([type, ...describe(0), dataHeader])), dataHeader, ...data]);
}
