import type { Media } from '@x/convert/open';
import type { AudioSamples, CodecError } from '@x/core';
import type { SoundChunk, SoundStart } from '../playback/feed';
import { Stretcher } from './stretcher';

/** In seconds of playing. Each chunk is a message and a Web Audio node. */
const CHUNK = 0.125;

function joined(blocks: AudioSamples[]): SoundChunk {
  const [{ sampleRate, timestamp, planes }] = blocks;
  const length = blocks.reduce((sum, block) => sum + block.numberOfFrames, 0);
  const whole = planes.map(() => new Float32Array(length));
  let at = 0;
  for (const block of blocks) {
    whole.forEach((plane, channel) => plane.set(block.planes[channel], at));
    at += block.numberOfFrames;
  }
  return { start: timestamp, end: timestamp + (1e6 * length) / sampleRate, sampleRate, planes: whole };
}

const formatOf = ({ sampleRate, planes }: SoundChunk | AudioSamples): string => `${sampleRate} ${planes.length}`;

async function* chunksOf(blocks: AsyncIterable<AudioSamples>, seconds: number): AsyncGenerator<SoundChunk, void> {
  let [gathered, length]: [AudioSamples[], number] = [[], 0];
  for await (const block of blocks) {
    if (length > 0 && (length >= seconds * block.sampleRate || formatOf(block) !== formatOf(gathered[0]))) {
      yield joined(gathered);
      [gathered, length] = [[], 0];
    }
    if (block.numberOfFrames > 0) gathered.push(block);
    length += block.numberOfFrames;
  }
  if (length > 0) yield joined(gathered);
}

async function* stretched(chunks: AsyncIterable<SoundChunk>, rate: number): AsyncGenerator<SoundChunk, void> {
  let [stretcher, format]: [Stretcher | undefined, string] = [undefined, ''];
  for await (const chunk of chunks) {
    const { sampleRate } = chunk;
    if (!stretcher || formatOf(chunk) !== format)
      [stretcher, format] = [new Stretcher(sampleRate, rate), formatOf(chunk)];
    const start = chunk.start - (1e6 * stretcher.pending) / sampleRate;
    const planes = stretcher.push(chunk.planes);
    if (planes[0].length > 0)
      yield { start, end: start + (1e6 * rate * planes[0].length) / sampleRate, sampleRate, planes };
  }
}

/** Reads a file's sound for a `Feed`. */
export class SoundReader {
  private chunks: AsyncGenerator<SoundChunk, void> | undefined;

  /** Damage is played as silence. */
  constructor(
    private readonly media: Media,
    private readonly onDamage: (error: CodecError) => void,
  ) {}

  /** As `Feed.sound`. Each plane has a buffer of its own, which can be moved to another thread. */
  async read(start?: SoundStart): Promise<SoundChunk | undefined> {
    if (start) {
      await this.chunks?.return();
      const blocks = this.media.sound({ startTime: Math.max(0, Math.round(start.time)), onDamage: this.onDamage });
      const chunks = chunksOf(blocks, CHUNK * start.rate);
      this.chunks = start.rate === 1 ? chunks : stretched(chunks, start.rate);
    }
    return (await this.chunks?.next())?.value ?? undefined;
  }
}
