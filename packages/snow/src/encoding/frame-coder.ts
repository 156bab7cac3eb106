import { copyPlane, type Plane } from '@x/core';
import { SnowRangeEncoder, type SnowMessageStart } from '@x/rangecoder';
import { planeShapes, storeBytes, type PlaneShape } from '../syntax/geometry';
import { predictionStride, Reconstruction } from '../decoding/reconstruction';
import { INITIAL_STATE, STATE_COUNT } from '../syntax/contexts';
import { initialHeader, LOSSLESS } from '../syntax/header';
import { PacketWriter } from './packet-writer';
import { writeHeader } from '../syntax/write-header';
import { BandCoder } from './band-coder';
import { frameHeader } from './frame-header';
import { loadEncoderModule, type EncoderKernels } from './module';
import type { MotionField } from './motion/field';
import type { Settings } from './settings';

/** One frame to code. */
export interface FrameJob {
  planes: Plane[];
  qlog: number;
  /** For each 16x16 block, the step that it deserves as a multiple of the frame's. */
  blockScales: Float32Array;
  /** None for a key frame. */
  motion: MotionField | undefined;
}

/** A frame's packet, and the planes that a decoder makes of it. */
export interface CodedFrame {
  data: Uint8Array;
  planes: Plane[];
}

/** The largest packet that decoders take by default. */
const MAX_PACKET_BYTES = 2 ** 28;

/**
 * Predicts, transforms, quantises and writes frames, and rebuilds them as a decoder will. Luma and chroma have no state
 * in common, so one coder may take the luma of every frame and another the chroma.
 */
export class FrameCoder {
  private readonly reconstruction: Reconstruction;
  private readonly kernels: EncoderKernels;
  private readonly states: Uint8Array;
  private readonly writer: PacketWriter;
  private readonly bandCoder: BandCoder;
  private readonly source: number;
  private readonly prediction: number;
  private previous = initialHeader();
  /** The frame at hand, and which of its planes are coded. */
  private header = initialHeader();
  private planes: Plane[] = [];
  private made: PlaneShape[] = [];

  constructor(private readonly settings: Settings) {
    const planes = planeShapes(settings.width, settings.height, settings.format);
    const [luma] = planes;
    const predictionBytes = predictionStride(luma) * (luma.height + 32);
    // Lossless noise takes little more than a byte a sample.
    const packetBytes = Math.min(4 * planes.reduce((sum, plane) => sum + plane.bytes, 0), MAX_PACKET_BYTES);
    const spare = luma.bytes + predictionBytes + packetBytes + STATE_COUNT + BandCoder.bytes(luma);
    const { heap, grid, store } = (this.reconstruction = new Reconstruction(
      planes,
      settings.references,
      spare,
      settings.simd,
    ));
    const module = loadEncoderModule(heap);
    this.kernels = module.kernels;
    this.states = heap.array(Uint8Array, STATE_COUNT);
    const [activities, runs] = [heap.alloc(storeBytes(luma)), heap.alloc(luma.bytes)];
    const areas = { cells: grid.cells.byteOffset, states: this.states.byteOffset, store, activities, runs };
    this.writer = new PacketWriter(heap, module, packetBytes, { ...luma, ...areas });
    this.source = heap.alloc(luma.bytes);
    this.prediction = heap.alloc(predictionBytes) + 8 * predictionStride(luma) + 16;
    const passes = settings.lossless ? 0 : settings.quantiserPasses;
    this.bandCoder = new BandCoder(this.reconstruction, this.kernels, this.writer.core, activities, passes);
  }

  /** Between frames, returns a function that takes back a frame which was opened since and not closed. */
  checkpoint(): () => void {
    const [header, states] = [this.header, this.states.slice()];
    return () => {
      this.header = header;
      this.states.set(states);
    };
  }

  /** Starts a frame. */
  open({ planes, qlog, blockScales, motion }: FrameJob): void {
    const { grid } = this.reconstruction;
    this.previous = this.header;
    this.header = frameHeader(this.settings, !motion, qlog, motion?.depth ?? this.previous.depth);
    this.planes = planes;
    this.made = [];
    this.reconstruction.begin(this.header);
    this.bandCoder.open(this.header, blockScales);
    if (motion) grid.cells.set(motion.cells, grid.at(0, 0));
    else this.states.fill(INITIAL_STATE);
  }

  /** Returns a view of the reconstructed luma, which is all that the next motion search waits for. */
  codeLuma(): Plane {
    this.codePlane(this.reconstruction.planes[0]);
    return this.reconstruction.view()[0];
  }

  /** Writes the header, the blocks and the luma just coded. */
  writeLuma(): SnowMessageStart {
    const { states, writer, header } = this;
    const { grid, planes, referenceCount } = this.reconstruction;
    const coder = new SnowRangeEncoder();
    writeHeader(coder, states, header, this.previous);
    writer.resume(coder.suspend());
    if (!header.key) writer.core.writeBlocks(grid.depth, planes.length, referenceCount);
    this.writePlane(planes[0]);
    return writer.suspend();
  }

  /** Codes chroma after what {@link FrameCoder.writeLuma} wrote, and returns the packet. */
  codeChroma(start: SnowMessageStart): Uint8Array {
    this.writer.resume(start);
    for (const plane of this.reconstruction.planes.slice(1)) {
      this.codePlane(plane);
      this.writePlane(plane);
    }
    return this.writer.finish();
  }

  /** Ends the frame, and returns views of its planes. Only those that this coder made hold anything. */
  close(): Plane[] {
    return this.reconstruction.finish(this.header, this.made);
  }

  private writePlane(plane: PlaneShape): void {
    const bands = this.reconstruction.bands(this.header, plane);
    this.bandCoder.write(this.states.byteOffset, plane, bands);
  }

  /** Leaves the plane's quantised bands in the store. */
  private codePlane(plane: PlaneShape): void {
    const { reconstruction, kernels, header } = this;
    const { heap, canvas, store } = reconstruction;
    const { width, height, canvasStride } = plane;
    const lossless = header.qlog === LOSSLESS;
    copyPlane(this.planes[plane.index], { data: heap.u8.subarray(this.source), width, height, stride: width });
    const prediction = reconstruction.predict(header, plane, {
      address: this.prediction,
      stride: predictionStride(plane),
    });
    kernels.subtractPrediction(
      canvas.address,
      canvasStride,
      this.source,
      width,
      prediction.address,
      prediction.stride,
      width,
      height,
      lossless ? 4 : 0,
    );
    for (let k = 0; k < header.levels; k++) {
      kernels.forwardPass(canvas.address, canvasStride << k, width >> k, height >> k, header.wavelet, canvas.scratch);
    }

    const bands = reconstruction.bands(header, plane);
    this.bandCoder.quantise(plane, bands);
    for (const band of bands) canvas.place(header, plane, band, store);
    canvas.invert(header, plane);
    reconstruction.output(header, plane, prediction);
    this.made.push(plane);
  }
}
