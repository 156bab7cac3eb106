// From RealAudio packets to frames (docs/realaudio.md, 3).
import { ByteReader, concatBytes } from '@x/bitio';
import type { Packet } from '@x/core';
import { parseAacConfig } from '../audio/aac';
import { FrameClock } from '../audio/frame-clock';
import { ac3Header } from '../audio/frame-headers';
import { SyncFramer } from '../audio/sync-framer';
import { unlessDamaged } from '../damage';
import type { Chunk, Framer, OnLoss } from '../reader';
import type { AudioTrack } from '../types';
import type { RealAudio } from './header';

// prettier-ignore
const SIPR_SWAPS = [
  0, 63, 1, 22, 2, 44, 3, 90, 5, 81, 7, 31, 8, 86, 9, 58, 10, 36, 12, 68, 13, 39, 14, 73, 15, 53, 16, 69, 17, 57, 19, 88,
  20, 34, 21, 71, 24, 46, 25, 94, 26, 54, 28, 75, 29, 50, 32, 70, 33, 92, 35, 74, 38, 85, 40, 56, 42, 87, 43, 65, 45, 59,
  48, 79, 49, 93, 51, 89, 55, 95, 61, 76, 67, 83, 77, 80,
];

const at = ({ timestamp }: Chunk): string => `at ${Math.round(timestamp / 1000)} ms`;

function swapSiprPieces(run: Uint8Array): void {
  const piece = Math.floor(run.length / 48);
  const halfByte = (i: number): number => (run[i >> 1] >> (4 * (i & 1))) & 15;
  for (let pair = 0; pair < SIPR_SWAPS.length; pair += 2) {
    for (let i = 0, a = piece * SIPR_SWAPS[pair], b = piece * SIPR_SWAPS[pair + 1]; i < piece; i++, a++, b++) {
      const difference = halfByte(a) ^ halfByte(b);
      run[a >> 1] ^= difference << (4 * (a & 1));
      run[b >> 1] ^= difference << (4 * (b & 1));
    }
  }
}

function cutFrames(bytes: Uint8Array, { frameBytes, frameDuration }: RealAudio, clock: FrameClock): Packet[] {
  return Array.from({ length: bytes.length / frameBytes }, (_, i) =>
    clock.stamp(bytes.subarray(i * frameBytes, (i + 1) * frameBytes), frameDuration),
  );
}

/** `genr`, `Int4` and `sipr`, which scatter frames over a run of packets. */
class RunFramer implements Framer {
  private readonly clock = new FrameClock();
  private packets: Uint8Array[] = [];
  /** At the start and after damage, packets are passed over until a run begins. */
  private searching = true;

  constructor(
    private readonly header: RealAudio,
    private readonly onLoss: OnLoss,
  ) {}

  add(chunk: Chunk): Packet[] {
    const { runPackets, packetBytes } = this.header;
    const isShort = chunk.data.length < packetBytes;
    if (!this.searching && (isShort || chunk.key !== (this.packets.length === 0))) {
      [this.packets, this.searching] = [[], true];
      this.onLoss(`sound is lost ${at(chunk)}, with a packet that is missing or damaged`);
    }
    if ((this.searching &&= isShort || !chunk.key)) return [];
    if (chunk.key) this.clock.set(chunk);
    if (this.packets.push(chunk.data.subarray(0, packetBytes)) < runPackets) return [];
    return cutFrames(this.inPlayingOrder(this.packets.splice(0)), this.header, this.clock);
  }

  private inPlayingOrder(packets: Uint8Array[]): Uint8Array {
    const { interleaver, runPackets, packetBytes, frameBytes } = this.header;
    const run = concatBytes(packets);
    if (interleaver === 'sipr') swapSiprPieces(run);
    else {
      packets.forEach((packet, p) => {
        const row = interleaver === 'genr' ? (p & 1) * Math.ceil(runPackets / 2) + (p >> 1) : p;
        for (let q = 0; q * frameBytes < packetBytes; q++) {
          run.set(packet.subarray(q * frameBytes, (q + 1) * frameBytes), (q * runPackets + row) * frameBytes);
        }
      });
    }
    return run;
  }
}

/** `vbrs` and `vbrf`: a list of sizes and then the frames, of which one may go on in the next packets. */
class AacFramer implements Framer {
  private readonly clock = new FrameClock();
  private split: { size: number; chunk: Chunk; data: Uint8Array } | undefined;

  constructor(
    private readonly frameDuration: number,
    private readonly onLoss: OnLoss,
  ) {}

  add(chunk: Chunk): Packet[] {
    const reader = new ByteReader(chunk.data);
    const sizes = unlessDamaged(() => Array.from({ length: reader.u16() >> 4 }, () => reader.u16()));
    if (sizes?.length === 0) return [];
    let data = reader.bytes(reader.remaining);
    const { split } = this;
    this.split = undefined;
    if (split && sizes?.length === 1 && sizes[0] === split.size && chunk.timestamp === split.chunk.timestamp) {
      data = concatBytes([split.data, data]);
    } else if (split) this.onLoss(`a part of the AAC frame ${at(split.chunk)} is missing`);
    if (sizes?.length === 1 && data.length < sizes[0]) this.split = { size: sizes[0], chunk, data };
    else if (sizes?.reduce((sum, size) => sum + size) !== data.length) this.onLoss(`the sound is damaged ${at(chunk)}`);
    else {
      const frames = new ByteReader(data);
      this.clock.set(chunk);
      return sizes.filter(Boolean).map((size) => this.clock.stamp(frames.bytes(size), this.frameDuration));
    }
    return [];
  }
}

export function realAudioFramer(header: RealAudio, onLoss: OnLoss): Framer {
  const { codec, description, sampleRate } = header.track as AudioTrack;
  if (header.runPackets) return new RunFramer(header, onLoss);
  if (codec === 'aac') return new AacFramer(1024e6 / (parseAacConfig(description).coreRate ?? sampleRate), onLoss);
  if (codec === 'ac3') {
    const framer = new SyncFramer(ac3Header, onLoss);
    return { add: (chunk) => framer.add({ ...chunk, data: Uint8Array.from(chunk.data, (_, i) => chunk.data[i ^ 1]) }) };
  }
  const clock = new FrameClock();
  return {
    add(chunk) {
      clock.set(chunk);
      return cutFrames(chunk.data, header, clock);
    },
  };
}
