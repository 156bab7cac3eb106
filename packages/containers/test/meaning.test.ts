// What a video track means: read from other tools' files, and either kept or named when we write.
import { missing, run, scratchFolder, shared } from '@x/testkit';
import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { decodeFrames, displaySize, droppedFields, MatroskaMuxer, MovMuxer, openDemuxer } from '../src';
import { loadMuxer } from '../src/lazy';
import { ffmpeg, ffprobe, PICTURE } from './ffmpeg';
import { AV1, av1Packets, demux, fakePackets, mux, SNOW } from './files';

const scratch = scratchFolder(afterAll);
const FIELDS = {
  frameRate: { numerator: 20, denominator: 1 },
  pixelAspect: { numerator: 2, denominator: 1 },
  fieldOrder: 'bottom-first',
  crop: { left: 2, top: 1, right: 4, bottom: 2 },
  rotation: 270,
  flip: true,
  masteringDisplay: {
    primaries: { red: [0.68, 0.32], green: [0.265, 0.69], blue: [0.15, 0.06], white: [0.3127, 0.329] },
    maxLuminance: 1000,
    minLuminance: 0.005,
  },
  contentLight: { maxCll: 900, maxFall: 300 },
};
const COLOUR = { primaries: 'bt2020', transfer: 'pq', matrix: 'bt2020-ncl', fullRange: true, chromaSiting: 'topleft' };
const timed = (packets, times) =>
  packets.map((packet, i) => ({ ...packet, timestamp: times[i], duration: times[i + 1] - times[i] }));

describe.each([
  ['mp4', 'av1'],
  ['webm', 'av1'],
  ['ivf', 'av1'],
  ['obu', 'av1'],
  ['matroska', 'snow'],
  ['mov', 'snow'],
  ['avi', 'snow'],
  ['realmedia', 'rv60'],
  ['y4m', 'raw'],
  ['bmp', 'btic1h'],
])('%s', (container, codec) => {
  const data = {
    raw: new Uint8Array(768),
    rv60: Uint8Array.of(0, 1, 0, 0, 0, 0, 0, 0, 0, 0xc0, 0),
    btic1h: Uint8Array.of(0xe1, 0, 0, 4),
  }[codec];
  const some =
    codec === 'av1'
      ? av1Packets(4)
      : fakePackets(container === 'bmp' ? 1 : 4).map((packet) => ({ ...packet, data: data ?? packet.data }));
  const base = { ...(codec === 'av1' ? AV1 : SNOW), codec, format: 'I420' };

  test('keeps each field, or names it', async () => {
    // AV1's colour is that of its sequence header.
    const colorSpace = codec === 'av1' ? {} : COLOUR;
    const config = { ...base, ...FIELDS, colorSpace };
    const file = await mux(await loadMuxer(container), timed(some, [0, 50_000, 100_000, 150_000, 200_000]), config);
    const { video } = await demux(file);
    const found = { ...video, ...video.colorSpace };
    const lost = Object.entries({ ...FIELDS, ...colorSpace }).filter(
      ([name, value]) => !expect.objectContaining({ [name]: value }).asymmetricMatch(found),
    );
    expect(droppedFields(container, config).sort()).toEqual(lost.map(([name]) => name).sort());
  });

  test('keeps uneven times, or says that it does not', async () => {
    const config = { ...base, variableRate: true };
    const packets = timed(some, [0, 13_000, 170_000, 171_000, 3_000_000]);
    const back = (await demux(await mux(await loadMuxer(container), packets, config))).packets;
    const isKept = back.map(({ timestamp }) => timestamp).join() === '0,13000,170000,171000';
    expect(droppedFields(container, config).includes('variableRate')).toBe(!isKept);
    if (['mp4', 'webm', 'matroska', 'mov'].includes(container)) expect(back[3].duration).toBe(2_829_000);
  });

  if (container !== 'bmp' && container !== 'obu')
    test('times frames without timestamps by a rate that is a number', async () => {
      const packets = some.map((packet) => ({ ...packet, timestamp: 0, duration: 0 }));
      const back = await demux(await mux(await loadMuxer(container), packets, { ...base, frameRate: 50 }));
      expect(back.video.frameRate).toEqual({ numerator: 50, denominator: 1 });
      expect(back.packets.map(({ timestamp }) => timestamp)).toEqual([0, 20_000, 40_000, 60_000]);
    });

  if (codec !== 'raw')
    test('refuses packets of another codec', async () => {
      const others = codec === 'av1' ? fakePackets(1) : av1Packets(1);
      await expect(mux(await loadMuxer(container), others, base)).rejects.toThrow(`the track's codec is ${codec}`);
    });
});

test('untimed RV60 frames are timed in the order in which they are shown', async () => {
  const packets = [0, 1, 2, 2, 1].map((type) => ({
    data: Uint8Array.of(0, 1, 0, 0, 0, 0, 0, 0, 0, 0xc0, type << 6),
    key: !type,
    timestamp: 0,
    duration: 0,
  }));
  for (const Muxer of [MatroskaMuxer, MovMuxer]) {
    const back = await demux(await mux(Muxer, packets, { ...SNOW, codec: 'rv60' }));
    expect(back.packets.map(({ timestamp }) => timestamp / 40_000)).toEqual([0, 3, 1, 2, 4]);
  }
});

describe('edit lists', () => {
  /** Shows each packet's second byte, which is its number. */
  const decoder = { decode: ({ data, timestamp }) => [{ number: data[1], timestamp }], flush: () => [], reset() {} };

  /** Twelve frames of 400 ticks with a key frame every four. The late start makes the muxer write two edits to replace. */
  async function edited(...edits) {
    const file = await mux(
      MovMuxer,
      fakePackets().map((packet) => ({ ...packet, timestamp: packet.timestamp + 40_000 })),
    );
    edits.forEach(([frames, first], i) => {
      file.writeUInt32BE(400 * frames, file.indexOf('elst') + 12 + 12 * i);
      file.writeInt32BE(first < 0 ? -1 : 400 * first, file.indexOf('elst') + 16 + 12 * i);
    });
    return openDemuxer(file);
  }

  async function shown(demuxer, options = {}) {
    const frames = [];
    for await (const { number, timestamp } of decodeFrames(demuxer, decoder, options))
      frames.push(`${number}@${timestamp / 40_000}`);
    return frames.join(' ');
  }

  test('delay, cut and reorder the frames, also after a seek', async () => {
    expect(await shown(await edited([2, -1], [3, 5]))).toBe('5@2 6@3 7@4');
    const demuxer = await edited([3, 9], [3, 2]);
    expect(demuxer.video).toMatchObject({ edited: true, frameCount: 6, duration: 240_000 });
    expect(await shown(demuxer)).toBe('9@0 10@1 11@2 2@3 3@4 4@5');
    expect(await shown(demuxer, { time: 80_000 })).toBe('11@2 2@3 3@4 4@5');
    for (let frame = 1; frame < 6; frame++) {
      expect(await shown(demuxer, { frame })).toBe((await shown(demuxer)).split(' ').slice(frame).join(' '));
    }
  });

  test('frames that are cut from the start stay hidden in a copy', async () => {
    const { packets } = await demux(await mux(MovMuxer, timed(fakePackets(4), [-80_000, -40_000, 0, 40_000, 80_000])));
    expect(await shown(await openDemuxer(await mux(MovMuxer, packets)))).toBe('2@0 3@1');
    await expect(mux(MatroskaMuxer, packets)).rejects.toThrow('an edit list cuts out');
  });
});

describe.skipIf(missing('shared'))('files that were read wrongly', () => {
  const fault = (name) => demux(readFileSync(shared('faults/video', name)));

  test.each([
    ['anamorphic.mkv', { pixelAspect: { numerator: 32, denominator: 27 } }],
    ['rotated.mov', { rotation: 270 }],
    ['trimmed.mov', { frameCount: 15, duration: 600_000, edited: true }],
    ['cropped.mkv', { crop: { left: 8, top: 4, right: 8, bottom: 4 }, pixelAspect: { numerator: 1, denominator: 1 } }],
    ['display-width.mkv', { pixelAspect: { numerator: 2, denominator: 1 } }],
    ['interlaced.mkv', { fieldOrder: 'top-first' }],
    ['hdr-mastering.mkv', { masteringDisplay: { maxLuminance: 1000 }, contentLight: { maxCll: 1000, maxFall: 400 } }],
  ])('%s', async (name, video) => expect(await fault(name)).toMatchObject({ video, damage: [] }));

  test.each(['unknown-element.mkv', 'silent-tracks.mkv', 'implicit-base.mov', 'zlib.mkv', 'still-first.mkv'])(
    '%s is whole',
    async (name) => {
      const { video, packets, damage } = await fault(name);
      expect([video.codec, packets.length, packets[0].data[0] > 127, damage]).toEqual(['snow', 50, true, []]);
    },
  );

  test('the last frame keeps its length', async () => {
    const { video, packets } = await fault('last-frame-held.mkv');
    for (const container of ['matroska', 'mov', 'avi']) {
      expect((await demux(await mux(await loadMuxer(container), packets, video))).video.duration).toBe(5e6);
    }
  });
});

describe.skipIf(missing('ffmpeg', 'ffprobe', 'mkvmerge'))('other tools agree', () => {
  const poses = [0, 90, 180, 270].flatMap((rotation) => [
    { rotation, flip: false },
    { rotation, flip: true },
  ]);

  test.each(poses)('FFmpeg shows a MOV file with %o as we mean it', async (pose) => {
    ffmpeg(PICTURE, '-frames:v', 1, '-c:v', 'snow', scratch('still.avi'));
    const { video, packets } = await demux(readFileSync(scratch('still.avi')));
    const file = await mux(MovMuxer, packets, { ...video, ...pose });
    writeFileSync(scratch('turned.mov'), file);
    const filters = [...Array(pose.rotation / 90).fill('transpose=clock'), pose.flip ? 'hflip' : 'null'].join();
    const picture = (...args) => ffmpeg('-i', ...args, '-f', 'md5', '-').toString();
    expect(picture(scratch('turned.mov'))).toBe(picture(scratch('still.avi'), '-vf', filters));
    for (const each of [file, await mux(MatroskaMuxer, packets, { ...video, ...pose })]) {
      expect({ rotation: 0, flip: false, ...(await demux(each)).video }).toMatchObject(pose);
    }
  });

  test('mkvmerge and ffprobe find our fields', async () => {
    const config = { ...AV1, ...FIELDS };
    for (const name of ['matroska', 'mp4'])
      writeFileSync(scratch(name), await mux(await loadMuxer(name), av1Packets(3), config));
    const { tracks, warnings } = JSON.parse(run('mkvmerge', ['-J', scratch('matroska')]));
    const { width, height } = displaySize({ ...config, rotation: 0 });
    expect([warnings, tracks[0].properties]).toMatchObject([
      [],
      {
        display_dimensions: `${width}x${height}`,
        max_luminance: 1000,
        max_content_light: 900,
        projection_pose_yaw: 180,
        projection_pose_roll: -90,
      },
    ]);
    for (const name of ['matroska', 'mp4']) {
      const [{ field_order, side_data_list }] = ffprobe(scratch(name)).streams;
      const side = Object.assign({}, ...side_data_list);
      const value = (fraction) => fraction.split('/').reduce((a, b) => a / b);
      expect([field_order, side.max_content, value(side.max_luminance)]).toEqual(['bb', 900, 1000]);
      expect(value(side.green_y)).toBeCloseTo(0.69, 4);
    }
  });

  test.each(['mov', 'mkv', 'avi'])("FFmpeg's field order and aspect are read from .%s", async (extension) => {
    ffmpeg(PICTURE, '-frames:v', 2, '-vf', 'setsar=2', '-c:v', 'snow', '-field_order', 'bb', scratch(`a.${extension}`));
    const { video } = await demux(readFileSync(scratch(`a.${extension}`)));
    expect(video).toMatchObject({ fieldOrder: 'bottom-first', pixelAspect: { numerator: 2, denominator: 1 } });
  });

  test.each([
    ['yuv444p', 0x00],
    ['gray', 0x1c],
  ])('av1C says %s as the sequence header does', async (format, flags) => {
    ffmpeg(PICTURE, '-frames:v', 1, '-pix_fmt', format, '-c:v', 'libaom-av1', '-cpu-used', 8, scratch('a.ivf'));
    const { video, packets } = await demux(readFileSync(scratch('a.ivf')));
    const [mp4, webm] = await Promise.all(
      ['mp4', 'webm'].map(async (name) => mux(await loadMuxer(name), packets, video)),
    );
    for (const file of [mp4, webm]) expect((await demux(file)).video.description[2]).toBe(flags);
    expect(mp4.toString('latin1')).toMatch(/^....ftyp[^]{0,20}av01[^]*moov[^]*mdat/);
  });
});
