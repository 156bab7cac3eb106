// A seeded sample of what FFmpeg and mkvmerge write, with their muxers' options, against ffprobe.
// MATRIX_FILES=1000 tries more.
import { md5, missing, Random, run, scratchFolder } from '@x/testkit';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { streamSource } from '../src';
import { ffmpeg, ffprobe, hashes, PICTURE, timeError, tone } from './ffmpeg';
import { demux, inPieces, soundOf } from './files';

const scratch = scratchFolder(afterAll);
const VIDEO = ['snow -g 12', 'mpeg4 -bf 2 -g 10', 'libx264 -preset veryfast -g 15', 'mjpeg'];
const COMMON = ['aac', 'libmp3lame', 'libmp3lame -q:a 5', 'ac3', 'pcm_s16le', 'pcm_s24le'];
const XIPH = ['libopus -ar 48000', 'libvorbis', 'flac'];
const FRAGMENTS = [
  '',
  '+omit_tfhd_offset',
  '+default_base_moof',
  '+separate_moof',
  '+empty_moov+delay_moov',
  '+negative_cts_offsets',
];

/** Each list of options gives one, or none. */
const MUXERS = {
  avi: { audio: [...COMMON, 'mp2', 'pcm_mulaw'], options: [['-reserve_index_space 2000'], ['-write_channel_mask 0']] },
  nut: { audio: [...COMMON, ...XIPH, 'mp2', 'pcm_f32be'], options: [['-write_index 0']] },
  matroska: {
    audio: [...COMMON, ...XIPH, 'mp2', 'eac3', 'pcm_s16be'],
    options: [
      ['-live 1', '-reserve_index_space 500'],
      ['-cluster_size_limit 900', '-cluster_time_limit 200'],
      ['-write_crc32 0'],
    ],
  },
  mov: {
    audio: [...COMMON, 'pcm_s16be', 'pcm_f32le', 'pcm_u8', 'pcm_alaw'],
    options: [
      ['-movflags faststart', ...FRAGMENTS.map((flags) => `-movflags frag_keyframe${flags}`)],
      ['-video_track_timescale 600'],
    ],
  },
  mp4: {
    audio: ['aac', 'libmp3lame', 'ac3', 'libopus -ar 48000', 'flac -strict -2'],
    options: [
      [
        '-movflags faststart',
        '-movflags faststart+negative_cts_offsets',
        '-movflags dash+delay_moov',
        '-frag_duration 300000',
      ],
      ['-use_editlist 0'],
    ],
  },
  mkvmerge: {
    audio: [...COMMON, ...XIPH],
    options: [
      ['--compression 0:zlib', '--compression 1:zlib', '--compression -1:zlib'],
      ['--engage no_simpleblocks'],
      ['--disable-lacing', '--engage lacing_xiph', '--engage lacing_ebml'],
      ['--no-cues', '--clusters-in-meta-seek', '--cues 0:all'],
      ['--cluster-length 3', '--cluster-length 150ms'],
      ['--timestamp-scale 100000', '--timestamp-scale -1'],
      ['--enable-durations'],
    ],
  },
};

function recipe(seed) {
  const random = new Random(seed);
  const muxer = Object.keys(MUXERS)[seed % 6];
  const video = random.pick(VIDEO.slice(muxer === 'mp4' ? 1 : 0));
  const options = MUXERS[muxer].options.flatMap((choices) => (random.bool(0.7) ? random.pick(choices) : []));
  return {
    seed,
    muxer,
    video,
    audio: random.pick(MUXERS[muxer].audio),
    rate: random.pick([44100, 48000, 32000]),
    options: options.join(' '),
  };
}

function make({ muxer, video, audio, rate, options }) {
  const words = (text) => text.split(' ').filter(Boolean);
  const coding = [...PICTURE, ...tone(rate), ...words(`-c:v ${video} -c:a ${audio}`)];
  if (muxer !== 'mkvmerge') ffmpeg(coding, words(options), '-f', muxer, scratch('file'));
  else {
    ffmpeg(coding, scratch('plain.mkv'));
    run('mkvmerge', ['-q', '-o', scratch('file'), ...words(options), scratch('plain.mkv')]);
  }
  return readFileSync(scratch('file'));
}

describe.skipIf(missing('ffmpeg', 'ffprobe', 'mkvmerge'))('the packets are those of ffprobe', () => {
  const recipes = Array.from({ length: Number(process.env.MATRIX_FILES ?? 24) }, (_, seed) => recipe(seed));

  test.each(recipes)('$seed: $muxer $options, $video, $audio', async (each) => {
    const file = make(each);
    const [ours, theirs] = [await demux(file), ffprobe(scratch('file'))];
    theirs.audio = theirs.audio.filter(({ size }) => size > 0);
    expect([ours.damage, ours.soundDamage]).toEqual([[], []]);
    const pictures = ours.packets.filter(({ data }) => data.length > 0);
    expect(hashes(pictures)).toEqual(hashes(theirs.video));
    expect(pictures.map(({ key }) => key)).toEqual(theirs.video.map(({ key }) => key));
    // AVI has no times for reordered frames, and FFmpeg moves those of negative offsets later.
    const isTimed = !(each.muxer === 'avi' || each.options.includes('negative_cts')) || /snow|mjpeg/.test(each.video);
    if (isTimed) expect(timeError(pictures, theirs.video)).toBeLessThanOrEqual(1);

    const { codec_name, sample_rate, channels } = theirs.streams[1];
    expect(ours.audio).toMatchObject({ sampleRate: Number(sample_rate), numberOfChannels: channels });
    if (codec_name.startsWith('pcm')) {
      const samples = ffmpeg('-i', scratch('file'), '-vn', '-c:a', 'copy', '-f', codec_name.slice(4), '-');
      expect(md5(Buffer.concat(ours.sound.map(({ data }) => data)))).toBe(md5(samples));
    } else {
      expect([ours.audio.codec, ...hashes(ours.sound)]).toEqual([codec_name, ...hashes(theirs.audio)]);
      // FFmpeg takes Opus's pre-skip off the times, and spreads a lace of Vorbis evenly.
      const slack = { opus: 7.5, vorbis: 25 }[codec_name] ?? 1.5;
      expect(timeError(ours.sound, theirs.audio)).toBeLessThanOrEqual(slack);
    }

    const piped = await demux(streamSource(inPieces(file, 3000)));
    expect([hashes(piped.packets), hashes(piped.sound)]).toEqual([hashes(ours.packets), hashes(ours.sound)]);
    const late = await demux(file, { time: 1_700_000 });
    const timed = (packets) => packets.map(({ timestamp, data }) => `${timestamp} ${md5(data)}`);
    expect(timed(late.packets)).toEqual(timed(ours.packets.slice(-late.packets.length)));
    expect([late.packets[0].key, late.packets[0].timestamp <= 1_700_000, late.packets.length < 30]).toEqual([
      true,
      true,
      true,
    ]);
    for (const sound of [late.sound, await soundOf(file, { time: 1_700_000 })]) {
      expect(hashes(sound)).toEqual(hashes(ours.sound.slice(-sound.length)));
      expect(timeError(sound, ours.sound.slice(-sound.length))).toBeLessThanOrEqual(
        codec_name === 'vorbis' ? 25 : 0.01,
      );
      expect(sound[0].timestamp).toBeLessThan(1_300_000);
      expect(sound[0].timestamp + sound[0].duration).toBeGreaterThanOrEqual(1_200_000);
    }
  });
});

describe.skipIf(missing('ffmpeg', 'ffprobe'))('edit lists', () => {
  test.each([
    ['snow -g 12', 'aac', '-ss 0.72'],
    ['libx264 -g 15', 'aac', '-ss 0.88'],
    ['mpeg4 -bf 2 -g 10', 'pcm_s16le', '-ss 1'],
    ['libx264 -g 15', 'ac3', '-itsoffset 0.4'],
  ])('%s with %s, copied with %s, shows the frames that FFmpeg shows', async (video, audio, shift) => {
    ffmpeg(PICTURE, tone(), `-c:v ${video} -c:a ${audio}`.split(' '), scratch('whole.mov'));
    ffmpeg(shift.split(' '), '-i', scratch('whole.mov'), '-c', 'copy', scratch('cut.mov'));
    const [ours, theirs] = [await demux(readFileSync(scratch('cut.mov'))), ffprobe(scratch('cut.mov'))];
    const [shown, expected] = [ours.packets, theirs.video].map((packets) => packets.filter(({ discard }) => !discard));
    expect([hashes(shown), ours.packets[0].key, ours.video.frameCount]).toEqual([
      hashes(expected),
      true,
      expected.length,
    ]);
    expect(timeError(shown, expected)).toBeLessThan(0.1);
    if (audio.startsWith('pcm')) expect(Buffer.concat(ours.sound.map(({ data }) => data))).toHaveLength(4 * 48000);
    else expect(timeError(ours.sound.slice(-20), theirs.audio.slice(-20))).toBeLessThan(0.1);
  });
});

describe.skipIf(missing('ffmpeg'))('uncompressed video', () => {
  test.each([
    ['mov', 'uyvy422', 'yuv422p'],
    ['mov', 'yuyv422', 'yuv422p'],
    ['mov', 'rgb24', 'rgba'],
    ['mov', 'argb', 'rgba'],
    ['mov', 'yuv422p10le', 'yuv422p10le', 'v210'],
    ['mov', 'yuv444p', 'yuv444p', 'v308'],
    ['mkv', 'yuv420p', 'yuv420p'],
    ['mkv', 'gray', 'gray'],
    ['nut', 'yuv420p', 'yuv420p'],
    ['nut', 'yuv422p10le', 'yuv422p10le'],
    ['nut', 'gray16le', 'gray16le'],
    ['nut', 'bgr24', 'rgba'],
    ['nut', 'bgr0', 'rgba'],
  ])('in .%s, %s comes out as %s', async (extension, stored, planar, codec = 'rawvideo') => {
    const path = scratch(`raw.${extension}`);
    ffmpeg('-f', 'lavfi', '-i', 'testsrc2=s=38x22', '-frames:v', 2, '-pix_fmt', stored, '-c:v', codec, path);
    const { packets, video } = await demux(readFileSync(path));
    const expected = ffmpeg('-i', path, '-pix_fmt', planar, '-f', 'rawvideo', '-');
    expect([video.codec, md5(Buffer.concat(packets.map(({ data }) => data)))]).toEqual(['raw', md5(expected)]);
  });
});
