import { CodecError, type PixelFormat, type Plane } from '@x/core';
import { invalidData } from '@x/core/kit';
import type { SnowRangeDecoder } from '@x/rangecoder';
import { planeShapes, type PlaneShape } from '../syntax/geometry';
import { predictionStride, Reconstruction } from './reconstruction';
import type { Reporter } from './report';
import { cellEntries } from '../portable/syntax/cells';
import { bandContexts, STATE_COUNT } from '../syntax/contexts';
import type { Header } from '../syntax/header';
import { PacketReader } from './packet-reader';

/** The size and format of a stream, and which kernels to use. */
export interface StreamLayout {
  width: number;
  height: number;
  format: PixelFormat;
  maxReferences: number;
  simd?: boolean;
}

/** Decodes everything after the header. It owns the memory for one size and pixel format. */
export class PictureDecoder {
  readonly format: PixelFormat;
  readonly maxReferences: number;
  /** Every range coder state. */
  readonly states: Uint8Array;
  private readonly reconstruction: Reconstruction;
  private readonly reader: PacketReader;
  private readonly packetCapacity: number;
  /** The prediction of one row of tiles. */
  private readonly strip: number;
  /** Between planes the canvas is all zero, unless an error came in between. */
  private clean = true;

  constructor({ width, height, format, maxReferences, simd }: StreamLayout) {
    const planes = planeShapes(width, height, format);
    // Lossless noise takes little more than a byte a sample.
    this.packetCapacity = 4 * planes.reduce((sum, plane) => sum + plane.bytes, 0);
    const stripBytes = 17 * predictionStride(planes[0]);
    const neighbourhoodBytes = 3 * width;
    const logBytes = 2 * cellEntries(width, height);
    const spare = this.packetCapacity + STATE_COUNT + stripBytes + neighbourhoodBytes + logBytes;
    const { heap } = (this.reconstruction = new Reconstruction(planes, maxReferences, spare, simd));
    this.format = format;
    this.maxReferences = maxReferences;
    this.states = heap.array(Uint8Array, STATE_COUNT);
    this.reader = new PacketReader(this.reconstruction, this.packetCapacity, this.states.byteOffset);
    this.strip = heap.alloc(stripBytes) + 16;
  }

  /** Decodes the blocks and planes of a packet, and returns views of the picture, which is now reference 0. */
  decode(data: Uint8Array, coder: SnowRangeDecoder, header: Header, reporter?: Reporter): Plane[] {
    const { reconstruction } = this;
    const { planes, canvas } = reconstruction;
    reconstruction.begin(header);
    this.reader.open(data);
    if (!header.key) this.reader.readBlocks(coder, reporter);
    if (!this.clean) reconstruction.heap.u8.fill(0, canvas.address, canvas.scratch);
    this.clean = false;
    for (const plane of planes) {
      this.readResidual(data, coder, header, plane, reporter);
      reconstruction.predictAndOutput(header, plane, { address: this.strip, stride: predictionStride(plane) });
    }
    this.clean = true;
    // The format has no checksum, but an encoder ends within 255 of the interval's start and pads only with zeros.
    if (coder.offset > 255 || data.subarray(coder.position).some((byte) => byte !== 0)) {
      throw invalidData('the packet is damaged: it does not end where its last coefficient does');
    }
    return reconstruction.finish(header);
  }

  /** The planes that `decode` returned, packed into a buffer of their own. */
  pack(planes: Plane[]): Uint8Array {
    const { heap, kernels } = this.reconstruction;
    // One copy out of the heap needs no zeroed buffer and no view of each row. The packet's room is free by now.
    const start = this.reader.packet.byteOffset;
    let end = start;
    for (const { data, stride, width, height } of planes) {
      kernels.packRows(end, data.byteOffset, stride, width, height);
      end += width * height;
    }
    return new Uint8Array(heap.u8.subarray(start, end));
  }

  private readResidual(
    data: Uint8Array,
    coder: SnowRangeDecoder,
    header: Header,
    plane: PlaneShape,
    reporter?: Reporter,
  ): void {
    const { heap, store, canvas } = this.reconstruction;
    for (const band of this.reconstruction.bands(header, plane)) {
      this.reader.readBand(coder, this.states.byteOffset + bandContexts(plane.index, band), band);
      this.checkPosition(coder, data);
      reporter?.addBand(plane.index, band, heap.i16.subarray(store >> 1));
      if (band.orientation) canvas.scatter(header, plane, band, store);
      else canvas.place(header, plane, band, store);
    }
    canvas.invert(header, plane);
  }

  private checkPosition({ position }: SnowRangeDecoder, { length }: Uint8Array): void {
    if (position > length + 1) throw invalidData(`the packet is cut short or damaged: its ${length} bytes run out`);
    if (position > this.packetCapacity) {
      throw new CodecError('limit-exceeded', `a packet of ${length} bytes is too large for a picture of this size`);
    }
  }
}
