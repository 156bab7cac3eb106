// RealVideo and RealAudio as the vectors have them. The lists of right results are FFmpeg 8's.
import { md5, missing, shared } from '@x/testkit';
import { ffmpegDemux } from '@x/testkit/ffmpeg';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decodeFrames, openDemuxer, streamSource } from '../src';
import { demux, inPieces, soundOf } from './files';

const absent = missing('shared');
const vector = (...path) => readFileSync(shared('vectors', ...path));
const lines = (...path) =>
  vector(...path)
    .toString()
    .trim()
    .split('\n');
const list = (packets) => packets.map(({ data }) => `${data.length} ${md5(data)}\n`).join('');

describe.skipIf(absent)('RealAudio', () => {
  const references = absent ? [] : JSON.parse(vector('realaudio/reference.json').toString());

  test.each(references)('$file gives its frames, setup and times', async (reference) => {
    const { file, sampleRate, channels, setup, frames, frameListMd5, firstStamp, lastStamp } = reference;
    const bytes = vector('realaudio', file);
    const { audio, sound, soundDamage } = await demux(bytes);
    expect(audio).toMatchObject({ sampleRate, numberOfChannels: channels });
    expect([sound.length, md5(Buffer.from(list(sound))), soundDamage]).toEqual([frames, frameListMd5, []]);
    if (audio.codec === 'cook') expect(Buffer.from(audio.description).toString('hex')).toBe(setup);
    for (const [frame, milliseconds] of [firstStamp, lastStamp].filter(Boolean)) {
      expect(sound[frame].timestamp).toBe(1000 * milliseconds);
    }
    expect(list((await demux(streamSource(inPieces(bytes, 5000)))).sound)).toBe(list(sound));

    const time = sound[Math.floor(0.8 * frames)].timestamp;
    const late = await soundOf(bytes, { time });
    expect(list(late)).toBe(list(sound.slice(-late.length)));
    expect(late[0].timestamp).toBeLessThanOrEqual(Math.max(sound[0].timestamp, time - 400_000));
    expect(late[0].timestamp).toBeGreaterThan(time - 800_000);
    expect(list((await demux(bytes, { time })).sound)).toBe(list(late));
  });

  test('a lost packet costs its run, which is reported, and no picture', async () => {
    const file = vector('realaudio/synthetic/30-sync-cook.rmvb');
    const whole = await demux(file);
    const runFrames = whole.sound.length / 4;
    let at = file.indexOf('DATA') + 18;
    for (let seen = 0; file[at + 5] !== 0 || seen++ < 18;) at += file.readUInt16BE(at + 2);
    const read = await demux(Buffer.concat([file.subarray(0, at), file.subarray(at + file.readUInt16BE(at + 2))]));
    expect(read.sound).toEqual(whole.sound.toSpliced(runFrames, runFrames));
    expect([read.packets, read.damage, read.soundDamage.length]).toEqual([whole.packets, [], 1]);
  });
});

describe.skipIf(absent)('RV40 and RV30', () => {
  const names = absent ? [] : readdirSync(shared('vectors/rv40')).filter((name) => /\.(rm|rmvb|mkv)$/.test(name));

  test.each([
    ...names.map((name) => `rv40/${name}`),
    'realmedia/spygames-rv40-cook.rmvb',
    'realmedia/tiny-rv40-cook.rm',
    'realmedia/cartoon-rv30-cook.rm',
    'realmedia/extra-fragments-rv30-sipr.rm',
  ])("%s has FFmpeg's packets", async (name) => {
    const { packets, video } = await demux(vector(name));
    const theirs = ffmpegDemux(shared('vectors', name));
    expect(video).toMatchObject({ codec: theirs.decoder, width: theirs.width, height: theirs.height });
    expect(list(packets)).toBe(list(theirs.packets));
    if (video.codec === 'rv30') expect(video.description.length).toBeGreaterThanOrEqual(8);
  });

  test.each(['wrong-counts-rv40-cook.rmvb', 'surestream-rv30.rm', 'spygames-rv40-cook.rmvb'])(
    '%s has a packet for each picture, at even times, and seeks',
    async (name) => {
      const file = vector('realmedia', name);
      const { packets, damage } = await demux(file);
      expect([packets.length, damage.length > 0]).toEqual([
        lines('realmedia', name.replace(/\w+$/, 'md5')).length,
        name.startsWith('spy'),
      ]);
      const times = packets.map(({ timestamp }) => timestamp).sort((a, b) => a - b);
      expect(Math.min(...times.slice(1).map((time, i) => time - times[i]))).toBeGreaterThan(30_000);
      const key = packets.findLastIndex((packet) => packet.key);
      expect(list((await demux(file, { time: packets[key].timestamp })).packets)).toBe(list(packets.slice(key)));
    },
  );

  test('the other rates of a SureStream file can be chosen, and sought in their packets of version 1', async () => {
    const file = vector('realmedia/surestream-rv30.rm');
    const { tracks, video } = await openDemuxer(file);
    expect(tracks.indexOf(video)).toBe(3);
    const [usual, same, lower] = [await demux(file), await demux(file, { track: 0 }), await demux(file, { track: 1 })];
    expect(same.packets).toEqual(usual.packets);
    expect([lower.damage, lower.packets.filter(({ key }) => key).length]).toEqual([[], 5]);
    const key = lower.packets.findLastIndex((packet) => packet.key);
    expect(list((await demux(file, { track: 1, time: 9e9 })).packets)).toBe(list(lower.packets.slice(key)));
    await expect(openDemuxer(file, { track: 7 })).rejects.toThrow('track 7 is not video');
  });

  test('a cut inside a packet is reported once, as a cut', async () => {
    const { damage } = await demux(vector('realmedia/extra-fragments-rv30-sipr.rm'));
    expect(damage.map(String)).toEqual([expect.stringContaining('runs past the end of the file')]);
  });

  test('a lost frame has about its own number after a seek by time', async () => {
    const demuxer = await openDemuxer(vector('realmedia/spygames-rv40-cook.rmvb'));
    const lost = [];
    const decoder = { decode: () => [], flush: () => [], reset() {} };
    await decodeFrames(demuxer, decoder, { time: 20e6, onDamage: ({ frame }) => lost.push(frame) }).next();
    // The estimate is off by the B frames that are stored after the key frame but shown before it.
    expect(Math.abs(lost[0] - 521)).toBeLessThanOrEqual(3);
  });

  test('a lost fragment costs only itself', async () => {
    const file = vector('realmedia/surestream-rv30.rm');
    const { packets } = await demux(file);
    let at = file.indexOf('DATA') + 18;
    for (let i = 0; i < 3; i++) at += file.readUInt16BE(at + 2);
    const read = await demux(Buffer.concat([file.subarray(0, at), file.subarray(at + file.readUInt16BE(at + 2))]));
    expect([read.packets[0].data[0], read.damage.length]).toEqual([packets[0].data[0] - 1, 1]);
    expect(list(read.packets.slice(1))).toBe(list(packets.slice(1)));
  });
});
