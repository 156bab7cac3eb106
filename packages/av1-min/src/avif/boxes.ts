import { ByteWriter, concatBytes } from '@x/bitio';
import { colorCodes, configurationRecord, isFullRange, type Sequence } from '../syntax/sequence';

/** A coded picture: its sequence header and frame OBUs, and what they say. */
export interface Item {
  sequence: Sequence;
  data: Uint8Array;
}

const ALPHA_URN = 'urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0';
/** In ipma, marks a property that a reader must understand. */
const ESSENTIAL = 0x80;
/** In iloc, says that offsets and lengths take four bytes. */
const FIELD_SIZES = 0x44;

const bytes = (): ByteWriter => new ByteWriter();

function box(type: string, ...parts: (Uint8Array | ByteWriter)[]): Uint8Array {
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
function fullBox(type: string, ...parts: (Uint8Array | ByteWriter)[]): Uint8Array {
  return box(type, bytes().u32(0), ...parts);
}

/** The properties of the colour item, or of the alpha item. The first is av1C. */
function propertiesOf({ sequence }: Item, alpha: boolean, iccProfile: Uint8Array | undefined): Uint8Array[] {
  const depths = new Uint8Array(sequence.format === 'I400' ? 1 : 3).fill(sequence.bitDepth);
  const common = [
    box('av1C', configurationRecord(sequence)),
    fullBox('ispe', bytes().u32(sequence.width).u32(sequence.height)),
    fullBox('pixi', bytes().u8(depths.length), depths),
  ];
  if (alpha) return [...common, fullBox('auxC', bytes().latin1(ALPHA_URN))];
  const nclx = bytes().latin1('nclx');
  for (const code of colorCodes(sequence)) nclx.u16(code);
  nclx.u8(isFullRange(sequence.colorSpace) ? 0x80 : 0);
  return [...common, ...(iccProfile ? [box('colr', bytes().latin1('prof'), iccProfile)] : []), box('colr', nclx)];
}

function metaBox(items: Item[], iccProfile: Uint8Array | undefined, dataStart: number): Uint8Array {
  const properties = items.map((item, i) => propertiesOf(item, i > 0, iccProfile));
  const locations = bytes().u8(FIELD_SIZES).u8(0).u16(items.length);
  const associations = bytes().u32(items.length);
  let property = 0;
  items.forEach(({ data }, i) => {
    locations.u16(i + 1).u16(0); // item_ID, data_reference_index
    locations.u16(1).u32(dataStart).u32(data.length); // one extent
    dataStart += data.length;
    associations.u16(i + 1).u8(properties[i].length);
    properties[i].forEach((_, j) => associations.u8(++property | (j ? 0 : ESSENTIAL)));
  });
  const entries = items.map((_, i) =>
    box(
      'infe',
      bytes()
        .u32(2 << 24)
        .u16(i + 1)
        .u16(0)
        .latin1('av01\0'),
    ),
  );
  return fullBox(
    'meta',
    fullBox('hdlr', bytes().u32(0).latin1('pict').zeros(13)),
    fullBox('pitm', bytes().u16(1)),
    fullBox('iloc', locations),
    fullBox('iinf', bytes().u16(items.length), ...entries),
    ...(items.length > 1 ? [fullBox('iref', box('auxl', bytes().u16(2).u16(1).u16(1)))] : []),
    box('iprp', box('ipco', ...properties.flat()), fullBox('ipma', associations)),
  );
}

/** The AVIF profile that a picture keeps to, if any: Baseline is Main up to level 5.1, and Advanced is High up to 6.0. */
function profileBrand({ format, level }: Sequence): string {
  if (format === 'I444') return level <= 16 ? 'MA1A' : '';
  return level <= 13 ? 'MA1B' : '';
}

/** An AVIF file of a colour item and perhaps an alpha item. */
export function avifFile(items: Item[], iccProfile: Uint8Array | undefined): Uint8Array<ArrayBuffer> {
  const type = box(
    'ftyp',
    bytes()
      .latin1('avif')
      .u32(0)
      .latin1(`avifmif1miaf${profileBrand(items[0].sequence)}`),
  );
  const dataStart = type.length + metaBox(items, iccProfile, 0).length + 8;
  const dataHeader = bytes()
    .u32(items.reduce((sum, { data }) => sum + data.length, 8))
    .latin1('mdat')
    .finish();
  return concatBytes([type, metaBox(items, iccProfile, dataStart), dataHeader, ...items.map(({ data }) => data)]);
}
