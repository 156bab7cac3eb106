import { ByteReader } from '@x/bitio';
import { invalidData } from '@x/core';
import { text } from '../bytes';

/** The element IDs that we read or write. */
export const Id = {
  Ebml: 0x1a45dfa3,
  DocType: 0x4282,
  DocTypeVersion: 0x4287,
  DocTypeReadVersion: 0x4285,
  Segment: 0x18538067,
  SeekHead: 0x114d9b74,
  Seek: 0x4dbb,
  SeekId: 0x53ab,
  SeekPosition: 0x53ac,
  Info: 0x1549a966,
  TimestampScale: 0x2ad7b1,
  Duration: 0x4489,
  Title: 0x7ba9,
  MuxingApp: 0x4d80,
  WritingApp: 0x5741,
  Tracks: 0x1654ae6b,
  TrackEntry: 0xae,
  TrackNumber: 0xd7,
  TrackUid: 0x73c5,
  TrackType: 0x83,
  FlagLacing: 0x9c,
  Language: 0x22b59c,
  CodecDelay: 0x56aa,
  SeekPreRoll: 0x56bb,
  CodecId: 0x86,
  CodecPrivate: 0x63a2,
  DefaultDuration: 0x23e383,
  Video: 0xe0,
  PixelWidth: 0xb0,
  PixelHeight: 0xba,
  DisplayWidth: 0x54b0,
  DisplayHeight: 0x54ba,
  DisplayUnit: 0x54b2,
  PixelCropBottom: 0x54aa,
  PixelCropTop: 0x54bb,
  PixelCropLeft: 0x54cc,
  PixelCropRight: 0x54dd,
  FlagInterlaced: 0x9a,
  FieldOrder: 0x9d,
  UncompressedFourCc: 0x2eb524,
  Projection: 0x7670,
  ProjectionType: 0x7671,
  ProjectionPoseYaw: 0x7673,
  ProjectionPosePitch: 0x7674,
  ProjectionPoseRoll: 0x7675,
  Colour: 0x55b0,
  ChromaSitingHorz: 0x55b7,
  ChromaSitingVert: 0x55b8,
  MaxCll: 0x55bc,
  MaxFall: 0x55bd,
  MasteringMetadata: 0x55d0,
  /** Red's y, and then x and y of green, blue and white, have the next IDs. */
  PrimaryRChromaticityX: 0x55d1,
  LuminanceMax: 0x55d9,
  LuminanceMin: 0x55da,
  MatrixCoefficients: 0x55b1,
  Range: 0x55b9,
  TransferCharacteristics: 0x55ba,
  Primaries: 0x55bb,
  Audio: 0xe1,
  SamplingFrequency: 0xb5,
  Channels: 0x9f,
  BitDepth: 0x6264,
  ContentEncodings: 0x6d80,
  ContentEncoding: 0x6240,
  ContentEncodingScope: 0x5032,
  ContentEncodingType: 0x5033,
  ContentCompression: 0x5034,
  ContentCompAlgo: 0x4254,
  ContentCompSettings: 0x4255,
  Cluster: 0x1f43b675,
  Timestamp: 0xe7,
  SilentTracks: 0x5854,
  Position: 0xa7,
  PrevSize: 0xab,
  SimpleBlock: 0xa3,
  BlockGroup: 0xa0,
  Block: 0xa1,
  BlockDuration: 0x9b,
  ReferenceBlock: 0xfb,
  Cues: 0x1c53bb6b,
  CuePoint: 0xbb,
  CueTime: 0xb3,
  CueTrackPositions: 0xb7,
  CueTrack: 0xf7,
  CueClusterPosition: 0xf1,
  Tags: 0x1254c367,
  Chapters: 0x1043a770,
  Attachments: 0x1941a469,
  Void: 0xec,
  Crc32: 0xbf,
} as const;

/** Track types. */
export const [VIDEO, AUDIO] = [1, 2];
export const VFW_CODEC_ID = 'V_MS/VFW/FOURCC';

/** The longest ID and size together. */
export const MAX_HEADER = 12;

/** A variable-length number without its length marker. All ones, which means "unknown", gives Infinity. */
export function readVint(reader: ByteReader): number {
  const first = reader.u8();
  if (first === 0) throw invalidData('an EBML number is longer than 8 bytes');
  const more = Math.clz32(first) - 24;
  let value = first & (127 >> more);
  let unknown = value === 127 >> more;
  for (const byte of reader.bytes(more)) [value, unknown] = [value * 256 + byte, unknown && byte === 255];
  return unknown ? Infinity : value;
}

export function readElementHeader(reader: ByteReader): { id: number; size: number } {
  let id = reader.u8();
  if (id < 16) throw invalidData('an EBML ID is longer than 4 bytes');
  for (const byte of reader.bytes(Math.clz32(id) - 24)) id = id * 256 + byte;
  return { id, size: readVint(reader) };
}

export function unsigned(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0);
}

/** An element in memory, from which children are looked up. An absent one has none. */
export class Element {
  constructor(readonly body: Uint8Array = new Uint8Array()) {}

  *all(id: number): Generator<Element, void> {
    const reader = new ByteReader(this.body, { name: 'a Matroska element' });
    while (reader.remaining > 0) {
      const header = readElementHeader(reader);
      const body = reader.bytes(header.size);
      if (header.id === id) yield new Element(body);
    }
  }

  find(id: number): Element | undefined {
    return this.all(id).next().value ?? undefined;
  }

  child(id: number): Element {
    return this.find(id) ?? new Element();
  }

  uint(id: number): number | undefined {
    const found = this.find(id);
    return found && unsigned(found.body);
  }

  float(id: number): number | undefined {
    const { buffer, byteOffset, length } = this.child(id).body;
    const view = new DataView(buffer, byteOffset, length);
    return length === 4 ? view.getFloat32(0) : length === 8 ? view.getFloat64(0) : undefined;
  }

  text(id: number): string {
    return text(this.child(id).body);
  }
}
