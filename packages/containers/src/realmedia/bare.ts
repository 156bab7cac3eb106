import { ByteReader } from '@x/bitio';
import { reportDamage, unlessDamaged } from '../damage';
import type { Source } from '../io/source';
import { chooseTracks, type Chunk, type Pass, type Reader } from '../reader';
import { parseRealAudio } from '../realaudio/header';
import { realAudioFramer } from '../realaudio/interleavers';
import type { OpenOptions } from '../types';
import { readTexts } from './headers';

/** The header with four texts of 255 bytes. */
const LONGEST_HEADER = 69 + 4 * 256;

/** A bare .ra file: a stream header, and then packets with no headers of their own (docs/realaudio.md, 2). */
export async function openBare(source: Source, options: OpenOptions): Promise<Reader> {
  const head = await source.read(0, LONGEST_HEADER);
  const header = parseRealAudio(head);
  const { packetBytes, runPackets, dataBytes, track } = header;
  const texts = new ByteReader(head);
  const metadata = unlessDamaged(() => readTexts(texts.skip(header.textOffset), 'u8')) ?? {};
  const first = head[5] === 3 ? 8 + 256 * head[6] + head[7] : texts.position;

  async function* read(pass: Pass): AsyncGenerator<Chunk> {
    const end = dataBytes ? first + dataBytes : Infinity;
    for (let offset = first, count = 0; offset < end && packetBytes > 0; offset += packetBytes, count++) {
      const size = Math.min(packetBytes, end - offset);
      const data = await source.read(offset, size);
      const key = count % (runPackets || 1) === 0;
      // What is short of a packet is the trailer, except in version 3, which has no packets.
      if (data.length === packetBytes || track.codec === 'ra_144') {
        yield { audio: true, data, key, timestamp: 0, duration: 0, follows: true };
      }
      if (data.length < size) return dataBytes ? reportDamage(pass, `the file is cut at byte ${offset}`) : undefined;
    }
  }

  const framer: Reader['framer'] = (onLoss) => realAudioFramer(header, onLoss);
  return { container: 'realmedia', tracks: [track], ...chooseTracks([track], options), metadata, read, framer };
}
