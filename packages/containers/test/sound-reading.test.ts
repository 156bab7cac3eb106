// Sound as the matrix's writers do not store it, and damaged.
import { missing, scratchFolder } from '@x/testkit';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { MatroskaMuxer, MemorySink, MovMuxer } from '../src';
import { ffmpeg, hashes, timeError, tone } from './ffmpeg';
import { bytes, chunk, demux, fakePackets, SNOW, soundOf, u32 } from './files';

const scratch = scratchFolder(afterAll);

/** An AVI file of sound alone, in chunks of 500 bytes, with a tick a byte. */
function avi(tag, stream, { bytesPerSecond, start = 0 }) {
  const strh = chunk('strh', 'auds', u32(0, 0, 0, 0, 1, bytesPerSecond, start, stream.length, 0, 0, 1, 0, 0));
  const head = chunk(
    'LIST',
    'hdrl',
    chunk('avih', u32(0)),
    chunk('LIST', 'strl', strh, chunk('strf', u32(0x20000 + tag, 48000, bytesPerSecond, 1))),
  );
  const chunks = Array.from({ length: Math.ceil(stream.length / 500) }, (_, i) =>
    chunk('00wb', stream.subarray(500 * i, 500 * i + 500)),
  );
  return chunk('RIFF', 'AVI ', head, chunk('LIST', 'movi', ...chunks));
}

describe.skipIf(missing('ffmpeg'))('AVI chunks that cut frames', () => {
  async function encode(encoder, format, ...options) {
    ffmpeg(tone(), '-c:a', encoder, '-b:a', '96k', scratch('a.nut'));
    const stream = ffmpeg('-i', scratch('a.nut'), '-c:a', 'copy', ...options, '-f', format, '-');
    return { stream, ...(await demux(readFileSync(scratch('a.nut')))) };
  }

  test.each([
    ['libmp3lame', 0x55, ['mp3', '-write_xing', 0, '-id3v2_version', 0]],
    ['ac3', 0x2000, ['ac3']],
  ])(
    '%s is timed by dwStart and the rubbish before it, and damage costs only its stretch',
    async (encoder, tag, format) => {
      const { stream, sound } = await encode(encoder, ...format);
      const expected = sound.map((packet) => ({
        ...packet,
        timestamp: packet.timestamp - sound[0].timestamp + 300_000,
      }));
      const file = avi(tag, bytes(Buffer.alloc(1200, 7), stream), { bytesPerSecond: 12000, start: 2400 });
      const read = await demux(file);
      expect([hashes(read.sound), read.soundDamage]).toEqual([hashes(sound), []]);
      expect(timeError(read.sound, expected)).toBeLessThan(0.1);

      const at = file.indexOf(sound[20].data.subarray(0, 20));
      const damaged = await demux(file.fill(9, at, at + 4));
      expect([hashes(damaged.sound), damaged.soundDamage.length]).toEqual([hashes(sound.toSpliced(20, 1)), 1]);
      expect(timeError(damaged.sound.slice(22), expected.slice(23))).toBeLessThan(0.1);
    },
  );

  test('AAC loses its ADTS headers, and gets a setup from them', async () => {
    const { stream, sound } = await encode('aac', 'adts');
    const read = await demux(avi(0x1600, stream, { bytesPerSecond: 12000 }));
    expect([hashes(read.sound), [...read.audio.description]]).toEqual([hashes(sound), [0x11, 0x90]]);
  });
});

describe('damaged sound', () => {
  async function write(Muxer) {
    const sink = new MemorySink();
    const muxer = new Muxer(sink, SNOW, { codec: 'pcm', sampleFormat: 's16', sampleRate: 8000, numberOfChannels: 1 });
    for (const packet of fakePackets()) await muxer.write(packet);
    await muxer.writeAudio({ data: new Uint8Array(800), key: true, timestamp: 0, duration: 0 });
    await muxer.finish();
    return Buffer.from(sink.bytes);
  }

  test('tables are reported, and cost no picture', async () => {
    const file = await write(MovMuxer);
    file.writeUInt32BE(0xfffffff0, file.lastIndexOf('stco') + 8);
    expect(await demux(file)).toMatchObject({
      packets: fakePackets(),
      damage: [],
      sound: [],
      soundDamage: [expect.any(String)],
    });
    expect(await soundOf(file)).toEqual([]);
  });

  test('a header leaves a track that is only described', async () => {
    const file = await write(MatroskaMuxer);
    file[file.indexOf('\x9f\x81\x01', 0, 'latin1') + 2] = 0;
    const read = await demux(file);
    expect(read).toMatchObject({
      packets: fakePackets(),
      audio: undefined,
      tracks: [{}, { type: 'audio', codec: 'pcm' }],
    });
  });
});
