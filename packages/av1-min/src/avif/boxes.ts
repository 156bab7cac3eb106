// The items of an AVIF file: the colours, perhaps alpha, and metadata.
import { concatBytes } from '@x/bitio';
import { colorCodes, configurationRecord, isFullRange, type Sequence } from '../syntax/sequence';
import { box, bytes, fullBox, handlerBox, mediaFile, version } from './box';
import type { AvifOptions } from './options';

/** A coded picture: its sequence header and frame OBUs, and what they say. */
export interface Item {
  sequence: Sequence;
  data: Uint8Array;
}

/** Where an item's data lies in the file. */
export interface Extent {
  start: number;
  length: number;
}

/** An item that describes the picture. `type` is the end of its `infe` box: a type, an empty name, perhaps a media type. */
export interface MetadataItem {
  type: string;
  data: Uint8Array;
}

export const ALPHA_URN = 'urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0';
/** In ipma, marks a property that a reader must understand. */
const ESSENTIAL = 0x80;
/** In iloc, says that offsets and lengths take four bytes. */
const FIELD_SIZES = 0x44;
const COLOR_ITEM = 1;

export function colorBoxes(sequence: Sequence, iccProfile: Uint8Array | undefined): Uint8Array[] {
  const nclx = bytes().latin1('nclx');
  for (const code of colorCodes(sequence)) nclx.u16(code);
  nclx.u8(isFullRange(sequence.colorSpace) ? 0x80 : 0);
  return [...(iccProfile ? [box('colr', bytes().latin1('prof'), iccProfile)] : []), box('colr', nclx)];
}

/** The properties of the colour item, or of the alpha item. The first is av1C. */
function propertiesOf(sequence: Sequence, alpha: boolean, iccProfile: Uint8Array | undefined): Uint8Array[] {
  const depths = new Uint8Array(sequence.format === 'I400' ? 1 : 3).fill(sequence.bitDepth);
  return [
    box('av1C', configurationRecord(sequence)),
    fullBox('ispe', bytes().u32(sequence.width).u32(sequence.height)),
    fullBox('pixi', bytes().u8(depths.length), depths),
    ...(alpha ? [fullBox('auxC', bytes().latin1(ALPHA_URN))] : colorBoxes(sequence, iccProfile)),
  ];
}

function propertiesBox(sequences: Sequence[], iccProfile: Uint8Array | undefined): Uint8Array {
  const properties = sequences.map((sequence, i) => propertiesOf(sequence, i > 0, iccProfile));
  const associations = bytes().u32(sequences.length);
  let property = 0;
  properties.forEach((own, i) => {
    associations.u16(i + 1).u8(own.length);
    own.forEach((_, j) => associations.u8(++property | (j ? 0 : ESSENTIAL)));
  });
  return box('iprp', box('ipco', ...properties.flat()), fullBox('ipma', associations));
}

export function metadataItems({ exif, xmp }: AvifOptions): MetadataItem[] {
  const items: MetadataItem[] = [];
  // The item opens with the distance to the TIFF header, which follows at once when JPEG's "Exif\0\0" is cut off.
  if (exif)
    items.push({ type: 'Exif\0', data: concatBytes([new Uint8Array(4), exif.subarray(exif[0] === 0x45 ? 6 : 0)]) });
  if (xmp)
    items.push({
      type: 'mime\0application/rdf+xml\0',
      data: typeof xmp === 'string' ? new TextEncoder().encode(xmp) : xmp,
    });
  return items;
}

/** The extents of parts that lie one after another. */
export function extentsFrom(start: number, parts: Uint8Array[]): Extent[] {
  return parts.map(({ length }) => ({ start: (start += length) - length, length }));
}

/** Lists items, and says where they are. They are numbered from 1. */
export function itemBoxes(types: string[], extents: Extent[]): Uint8Array[] {
  const locations = bytes().u8(FIELD_SIZES).u8(0).u16(types.length);
  // item_ID, data_reference_index and one extent
  extents.forEach(({ start, length }, i) =>
    locations
      .u16(i + 1)
      .u16(0)
      .u16(1)
      .u32(start)
      .u32(length),
  );
  const entries = types.map((type, i) =>
    box(
      'infe',
      version(2)
        .u16(i + 1)
        .u16(0)
        .latin1(type),
    ),
  );
  return [fullBox('iloc', locations), fullBox('iinf', bytes().u16(types.length), ...entries)];
}

/** `extents` are those of the pictures, and then of the metadata. */
export function metaBox(
  sequences: Sequence[],
  metadata: MetadataItem[],
  extents: Extent[],
  iccProfile: Uint8Array | undefined,
): Uint8Array {
  const types = [...sequences.map(() => 'av01\0'), ...metadata.map(({ type }) => type)];
  const references = types
    .map((_, i) =>
      box(
        i < sequences.length ? 'auxl' : 'cdsc',
        bytes()
          .u16(i + 1)
          .u16(1)
          .u16(COLOR_ITEM),
      ),
    )
    .slice(1);
  return fullBox(
    'meta',
    handlerBox('pict'),
    fullBox('pitm', bytes().u16(COLOR_ITEM)),
    ...itemBoxes(types, extents),
    ...(references.length > 0 ? [fullBox('iref', ...references)] : []),
    propertiesBox(sequences, iccProfile),
  );
}

/** The AVIF profile that a picture keeps to, if any: Baseline is Main up to level 5.1, and Advanced is High up to 6.0. */
export function profileBrand({ format, level }: Sequence): string {
  if (format === 'I444') return level <= 16 ? 'MA1A' : '';
  return level <= 13 ? 'MA1B' : '';
}

/** An AVIF file of a colour item and perhaps an alpha item. */
export function avifFile(items: Item[], options: AvifOptions): Uint8Array<ArrayBuffer> {
  const sequences = items.map(({ sequence }) => sequence);
  const metadata = metadataItems(options);
  const data = [...items, ...metadata].map((item) => item.data);
  const describe = (start: number): Uint8Array[] => [
    metaBox(sequences, metadata, extentsFrom(start, data), options.iccProfile),
  ];
  return mediaFile(`avifmif1miaf${profileBrand(sequences[0])}`, describe, data);
}
