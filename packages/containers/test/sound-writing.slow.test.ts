// Sound copied into every container that takes it, as FFmpeg then finds and decodes it.
import { md5, missing, run, scratchFolder, shared } from '@x/testkit';
import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import {
  AviMuxer,
  MatroskaMuxer,
  MemorySink,
  MovMuxer,
  PcmDecoder,
  RealMediaMuxer,
  takesAudio,
  WavMuxer,
} from '../src';
import { loadMuxer } from '../src/lazy';
import { ffmpeg, ffprobe, hashes, PICTURE, timeError, tone } from './ffmpeg';
import { demux, fakePackets, SNOW } from './files';

const scratch = scratchFolder(afterAll);
const PCM = { codec: 'pcm', sampleFormat: 's16', sampleRate: 8000, numberOfChannels: 1 };
const joined = (packets) => md5(Buffer.concat(packets.map(({ data }) => data)));

/** All the video goes in first, so the muxer has to interleave. */
async function mux(Muxer, { video, packets, audio, sound }, settings = {}) {
  const sink = new MemorySink();
  const muxer = Object.assign(new Muxer(sink, video, audio), settings);
  for (const packet of packets) await muxer.write(packet);
  for (const packet of sound) await muxer.writeAudio(packet);
  await muxer.finish();
  return Buffer.from(sink.bytes);
}

describe.skipIf(missing('ffmpeg', 'ffprobe'))('copied sound', () => {
  const made = new Map();
  function make(name, ...args) {
    if (!made.has(name)) made.set(name, (ffmpeg(...args, scratch(name)), demux(readFileSync(scratch(name)))));
    return made.get(name);
  }
  const pictures = (container) =>
    container === 'realmedia'
      ? demux(readFileSync(new URL('../../rv60/test/vectors/40-rm-fragments.rmhd', import.meta.url)))
      : container === 'mp4' || container === 'webm'
        ? make('av1.ivf', PICTURE, '-c:v', 'libaom-av1', '-cpu-used', 8, '-usage', 'realtime')
        : make('snow.avi', PICTURE, '-c:v', 'snow');
  const shown = (path) => md5(ffmpeg('-i', path, '-an', '-vsync', 'passthrough', '-f', 'rawvideo', '-'));
  const decoded = (path) => ffmpeg('-i', path, '-vn', '-f', 's16le', '-');

  test.each(
    [
      ['aac', 'mp4', 'mp4 mov matroska realmedia'],
      ['libmp3lame', 'nut', 'mp4 mov matroska avi'],
      ['ac3', 'nut', 'mp4 mov matroska avi'],
      ['mp2', 'nut', 'matroska avi'],
      ['libopus', 'mp4', 'mp4 matroska webm'],
      ['libvorbis', 'mka', 'matroska webm'],
      ['flac', 'mka', 'mp4 matroska'],
      ['pcm_s16le', 'nut', 'mov matroska avi'],
      ['pcm_u8', 'nut', 'mov matroska avi'],
      ['pcm_s24be', 'nut', 'mov matroska'],
      ['pcm_f32le', 'nut', 'mov matroska avi'],
      ['pcm_alaw', 'nut', 'mov avi'],
    ].flatMap(([encoder, from, list]) => list.split(' ').map((container) => [encoder, container, from])),
  )('%s in %s', async (encoder, container, from) => {
    const name = `${encoder}.${from}`;
    const { audio, sound: all } = await make(name, tone(), '-c:a', encoder);
    const { video, packets } = await pictures(container);
    expect(takesAudio(container, audio)).toBe(true);
    const file = await mux(await loadMuxer(container), { video, packets, audio, sound: all });
    const sound = container === 'realmedia' ? all.filter(({ timestamp }) => timestamp >= 0) : all;
    const back = await demux(file);
    expect([back.damage, back.soundDamage, joined(back.sound)]).toEqual([[], [], joined(sound)]);
    expect(back.audio).toMatchObject({ codec: audio.codec, sampleRate: 48000, numberOfChannels: 2 });
    expect([back.audio.description, back.audio.sampleFormat]).toEqual([
      audio.description && expect.anything(),
      audio.sampleFormat,
    ]);
    if (!encoder.startsWith('pcm')) expect(timeError(back.sound, sound)).toBeLessThanOrEqual(1);

    writeFileSync(scratch(container), file);
    const [ours, original] = [decoded(scratch(container)), decoded(scratch(name))];
    if (encoder !== 'aac' || container === 'mp4' || container === 'mov') {
      // Ends differ by the padding of the last frame.
      expect(md5(ours.subarray(0, 380_000))).toBe(md5(original.subarray(0, 380_000)));
    } else {
      const theirs = ffprobe(scratch(container)).audio;
      expect(hashes(theirs)).toEqual(hashes(sound));
      expect(timeError(theirs, sound)).toBeLessThanOrEqual(1);
    }
  });

  test.skipIf(missing('shared'))('RV40 and Cook go from RealMedia to RealMedia', async () => {
    const path = shared('vectors/realmedia/tiny-rv40-cook.rm');
    const source = await demux(readFileSync(path));
    writeFileSync(scratch('copy.rm'), await mux(RealMediaMuxer, source));
    const back = await demux(readFileSync(scratch('copy.rm')));
    expect([back.packets, hashes(back.sound)]).toEqual([source.packets, hashes(source.sound)]);
    expect([md5(decoded(scratch('copy.rm'))), shown(scratch('copy.rm'))]).toEqual([md5(decoded(path)), shown(path)]);
  });

  test.each(['libmp3lame', 'ac3'])('%s keeps its time across a gap', async (encoder) => {
    const { audio, sound: all } = await make(`${encoder}.nut`, tone(), '-c:a', encoder);
    const sound = all.toSpliced(10, 15);
    for (const Muxer of [AviMuxer, MovMuxer]) {
      const file = await mux(Muxer, { ...(await pictures('avi')), audio, sound });
      writeFileSync(scratch('gap'), file);
      const back = await demux(file);
      expect(back.soundDamage).toEqual([]);
      for (const read of [back.sound, ffprobe(scratch('gap')).audio]) {
        expect(hashes(read.slice(-20))).toEqual(hashes(sound.slice(-20)));
        expect(timeError(read.slice(-20), sound.slice(-20))).toBeLessThan(1);
      }
    }
  });

  test.each(['s16le', 's24be', 'f32le'])('PCM %s comes back out of MP4', async (format) => {
    const source = await make(`${format}.mov`, tone(), '-c:a', `pcm_${format}`);
    const { video, packets } = await pictures('mp4');
    const back = await demux(await mux(await loadMuxer('mp4'), { ...source, video, packets }));
    expect([back.audio.sampleFormat, joined(back.sound)]).toEqual([source.audio.sampleFormat, joined(source.sound)]);
  });

  test.skipIf(missing('shared', 'mkvmerge'))(
    'RV30 goes into Matroska, and comes with Cook out of that of mkvmerge',
    async () => {
      const path = shared('vectors/realmedia/helix-rv30-cook.rm');
      const source = await demux(readFileSync(path));
      writeFileSync(scratch('ours.mkv'), await mux(MatroskaMuxer, { ...source, audio: undefined, sound: [] }));
      expect(shown(scratch('ours.mkv'))).toBe(shown(path));
      run('mkvmerge', ['-q', '-o', scratch('theirs.mkv'), path]);
      const { video, packets, sound } = await demux(readFileSync(scratch('theirs.mkv')));
      expect([video.description, packets.length, hashes(sound)]).toEqual([
        source.video.description,
        63,
        hashes(source.sound),
      ]);
    },
  );

  test.each(['u8', 's8', 's16le', 's16be', 's24le', 's24be', 's32le', 'f32be', 'f64le', 'alaw', 'mulaw'])(
    'PCM %s is decoded, and written as WAV, as FFmpeg does it',
    async (format) => {
      const { audio, sound } = await make(`${format}.nut`, tone(8000), '-af', 'aformat=s16', '-c:a', `pcm_${format}`);
      const [sink, decoder] = [new MemorySink(), new PcmDecoder(audio)];
      const wav = new WavMuxer(sink, audio);
      for (const packet of sound) await wav.write(decoder.decode(packet)[0]);
      await wav.finish();
      const theirs = ['-i', scratch(`${format}.nut`), '-bitexact', '-map_metadata', -1, scratch('theirs.wav')];
      ffmpeg(theirs);
      expect(md5(sink.bytes)).toBe(md5(readFileSync(scratch('theirs.wav'))));
    },
  );
});

describe('interleaving', () => {
  const pcm = (count, from = 0) =>
    Array.from({ length: count }, (_, i) => ({
      data: new Uint8Array(1600).fill(i + 1),
      key: true,
      timestamp: from + 100_000 * i,
      duration: 100_000,
    }));

  test.each([AviMuxer, MatroskaMuxer, MovMuxer])('%o keeps sound beside its pictures', async (Muxer) => {
    const [packets, sound] = [fakePackets(100), pcm(40)];
    const file = await mux(Muxer, { video: SNOW, packets, audio: PCM, sound }, { segmentBytes: 20_000 });
    const at = file.indexOf(sound[20].data.subarray(0, 100));
    expect(at).toBeGreaterThan(file.indexOf(packets[37].data));
    expect(at).toBeLessThan(file.indexOf(packets[64].data));
    const late = await demux(file, { time: 3e6 });
    expect(late.sound[0].timestamp).toBeGreaterThan(1.9e6);
    expect(late.sound[0].data[0]).toBe(1 + Math.floor(late.sound[0].timestamp / 100_000));
  });

  test.each([AviMuxer, MovMuxer])('%o fills a gap in PCM with silence', async (Muxer) => {
    const file = await mux(Muxer, {
      video: SNOW,
      packets: fakePackets(),
      audio: PCM,
      sound: [...pcm(1), ...pcm(1, 300_000)],
    });
    const samples = Buffer.concat((await demux(file)).sound.map(({ data }) => data));
    expect(samples).toEqual(Buffer.alloc(6400).fill(1, 0, 1600).fill(1, 4800));
  });

  test.each([undefined, PCM])(
    'Matroska holds little of a long key interval (sound that never comes: %o)',
    async (audio) => {
      let [written, most] = [0, 0];
      const muxer = new MatroskaMuxer({ write: async ({ length }) => void (written += length) }, SNOW, audio);
      const data = new Uint8Array(2 ** 20).fill(0xd0);
      for (let i = 0; i < 100; i++) {
        await muxer.write({ data, key: i === 0, timestamp: 1000 * i, duration: 1000 });
        most = Math.max(most, i + 1 - written / 2 ** 20);
      }
      expect(most).toBeLessThan(audio ? 36 : 4);
    },
  );

  test('the headers wait for the first picture, however much sound comes before it', async () => {
    const sink = new MemorySink();
    const muxer = new MatroskaMuxer(sink, SNOW, PCM);
    for (const packet of pcm(40)) await muxer.writeAudio({ ...packet, data: new Uint8Array(2 ** 20) });
    await muxer.write({ data: new Uint8Array(), key: false, timestamp: 0, duration: 0 });
    await muxer.write(fakePackets()[0]);
    await muxer.finish();
    const { packets, sound } = await demux(sink.bytes);
    expect([packets.length, sound.length]).toEqual([1, 40]);
  });

  test('a track that got no sound is left out, and sound that does not fit is refused', async () => {
    const file = await mux(MatroskaMuxer, { video: SNOW, packets: fakePackets(), audio: PCM, sound: [] });
    expect((await demux(file)).tracks).toHaveLength(1);
    const lowRate = { codec: 'ac3', sampleRate: 16000, numberOfChannels: 2 };
    expect(() => new MatroskaMuxer(new MemorySink(), SNOW, lowRate)).toThrow('ac3 sound cannot be written to Matroska');
  });
});
