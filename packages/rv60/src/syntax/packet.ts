import { BitReader, BitWriter, ByteWriter } from '@x/bitio';
import { invalidData } from '@x/core/kit';
import { FrameType } from '../portable/unit';

/** The fields of a frame header that have an effect (format.md, 3.2). */
export interface FrameHeader {
  type: FrameType;
  qp: number;
  codebookBias: number;
  pictureTime: number;
  width: number;
  height: number;
  hasTwoReferences: boolean;
  qpOffsetMode: number;
  isDeblocked: boolean;
  sparesChroma: boolean;
}

/** A packet taken apart. */
export interface CodedFrame {
  header: FrameHeader;
  /** The data of each row of superblocks. */
  rows: Uint8Array[];
}

/** A picture time is in milliseconds, and wraps at 24 bits. */
export const PICTURE_TIME_MASK = 0xffffff;

const SYNC = 3;
const MESSAGE_BYTES = [0, 2, 6, 14];

function readT3(bits: BitReader): number {
  return bits.readBit() && 1 + bits.readBit();
}

function readHeader(bits: BitReader): FrameHeader {
  /** Reads a field and skips the ignored bits after it. */
  const field = (width: number, ignored = 0): number => bits.readBits(width + ignored) >> ignored;
  if (field(2, 6) !== SYNC) throw invalidData('the frame header does not start with its sync bits');
  const type: FrameType = field(2);
  if (type > FrameType.B) throw invalidData('there is no frame type 3');
  const qp = field(6, 3);
  const codebookBias = field(2, 3);
  const pictureTime = field(24);
  const width = 4 * (field(11) + 1);
  const height = 4 * field(11, 1);
  if (!height) throw invalidData('the frame header gives a height of 0');
  if (type !== FrameType.I && field(1)) bits.skip(3);
  const hasTwoReferences = type !== FrameType.I && field(1) === 1;
  // The luma and chroma QP differences.
  readT3(bits);
  readT3(bits);
  const qpOffsetMode = readT3(bits);
  const isDeblocked = field(1) === 1;
  const sparesChroma = isDeblocked && field(1) === 1;
  const chunks = field(1) && field(2);
  if (chunks) bits.skip(2 + 8 * MESSAGE_BYTES[chunks]);
  return {
    type,
    qp,
    codebookBias,
    pictureTime,
    width,
    height,
    hasTwoReferences,
    qpOffsetMode,
    isDeblocked,
    sparesChroma,
  };
}

/** Reads the header and the row sizes of a packet (format.md, 3). The rows are views of it. */
export function splitPacket(packet: Uint8Array): CodedFrame {
  const data = packet.subarray(9 + 8 * packet[0]);
  if (data.length === 0) throw invalidData('the packet ends in its fragment table');
  const bits = new BitReader(data);
  const header = readHeader(bits);
  const width = bits.readBits(5) + 1;
  const signs = Array.from({ length: (header.height + 63) >> 6 }, (_, row) => (bits.readBit() || !row ? 1 : -1));
  const changes = signs.map((sign) => sign * bits.readBits(width));
  bits.align();
  let start = bits.position / 8;
  let size = 0;
  const rows = changes.map((change, row) => {
    size += change;
    if (size < 1) throw invalidData(`row ${row} has a size of ${size} bytes`);
    if (start >= data.length) throw invalidData(`row ${row} starts beyond the end of the packet`);
    start += size;
    return data.subarray(start - size, start);
  });
  return { header, rows };
}

function writeHeader(bits: BitWriter, header: FrameHeader): void {
  const field = (value: number, width: number, ignored = 0): void => bits.writeBits(value << ignored, width + ignored);
  field(SYNC, 2, 6);
  field(header.type, 2);
  field(header.qp, 6, 3);
  field(header.codebookBias, 2, 3);
  field(header.pictureTime, 24);
  field(header.width / 4 - 1, 11);
  field(header.height / 4, 11, 1);
  // No extension.
  if (header.type !== FrameType.I) field(Number(header.hasTwoReferences), 2);
  // No luma or chroma QP difference.
  field(0, 2);
  bits.writeBit(header.qpOffsetMode);
  if (header.qpOffsetMode) bits.writeBit(header.qpOffsetMode - 1);
  bits.writeBit(header.isDeblocked);
  if (header.isDeblocked) bits.writeBit(header.sparesChroma);
  // No message.
  bits.writeBit(0);
}

/** The opposite of {@link splitPacket}, with the shortest fragment table. */
export function joinPacket({ header, rows }: CodedFrame): Uint8Array {
  const bits = new BitWriter();
  writeHeader(bits, header);
  const changes = rows.map(({ length }, row) => length - (row && rows[row - 1].length));
  const width = 32 - Math.clz32(Math.max(...changes.map(Math.abs)));
  bits.writeBits(width - 1, 5);
  for (const change of changes) bits.writeBit(change >= 0);
  for (const change of changes) bits.writeBits(Math.abs(change), width);
  const packet = new ByteWriter({ littleEndian: true }).u8(0).u32(1).u32(0).bytes(bits.finish());
  for (const row of rows) packet.bytes(row);
  return packet.finish();
}
