import { hasTag, littleReader } from '../bytes';
import { codecName, startsKeyFrame } from '../codec-tags';
import { overrun, reportDamage } from '../damage';
import { measureFrameRate, readChunks, type Entry } from '../entries';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { chooseTracks, type Pass, type Reader } from '../reader';
import { frameTime, frameTiming, ratio } from '../time';
import type { OpenOptions, VideoTrack } from '../types';

const FILE_HEADER = 32;
const FRAME_HEADER = 12;
/** A temporal delimiter and then a sequence header, with which encoders start their key frames. */
const KEY_FRAME_START = '\x12\x00\x0a';

export async function openIvf(file: Source, options: OpenOptions): Promise<Reader> {
  const source = windowed(file);
  const header = littleReader(await source.read(0, FILE_HEADER), 'the IVF header').skip(8);
  const video: VideoTrack = {
    type: 'video',
    codec: codecName(header.latin1(4)),
    width: header.u16(),
    height: header.u16(),
  };
  const ticksPerSecond = ratio(header.u32(), header.u32());
  video.frameCount = header.u32() || undefined;

  async function* walk(pass: Pass): AsyncGenerator<Entry> {
    for (let offset = FILE_HEADER; ;) {
      const head = await source.read(offset, FRAME_HEADER + KEY_FRAME_START.length);
      if (head.length === 0) return;
      if (head.length < FRAME_HEADER) return reportDamage(pass, overrun(offset, undefined));
      const reader = littleReader(head, 'an IVF frame header');
      const size = reader.u32();
      const frame = head.subarray(FRAME_HEADER);
      const key = offset === FILE_HEADER || (startsKeyFrame(video.codec, frame) ?? hasTag(frame, KEY_FRAME_START));
      yield { offset: offset + FRAME_HEADER, size, key, ...frameTiming(reader.u64(), ticksPerSecond) };
      offset += FRAME_HEADER + size;
    }
  }

  // The header's rate is a time base, which is often finer than the frames.
  const fine = frameTime(1, ticksPerSecond) <= 1000 && source.size !== undefined;
  video.frameRate = fine ? await measureFrameRate(walk, frameTime(1, ticksPerSecond)) : ticksPerSecond;
  return {
    container: 'ivf',
    tracks: [video],
    ...chooseTracks([video], options),
    metadata: {},
    read: (pass) => readChunks(source, walk, pass, options.limits),
  };
}
