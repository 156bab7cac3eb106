// The codec data of a RealVideo stream, which Matroska holds too (docs/realmedia.md, 3.1).
import { ByteReader, ByteWriter } from '@x/bitio';
import { DEFAULT_FRAME_RATE, nearestFrameRate } from '../time';
import type { VideoConfig, VideoTrack } from '../types';

export function parseRealVideo(codecData: Uint8Array): VideoTrack {
  const reader = new ByteReader(codecData, { name: 'the codec data' });
  const codec = reader.skip(8).latin1(4).toLowerCase();
  const [width, height, frameRate] = [reader.u16(), reader.u16(), nearestFrameRate(reader.skip(6).u32() / 65536)];
  const track: VideoTrack = { type: 'video', codec, width, height, frameRate };
  if (codec !== 'rv60' && reader.remaining > 0) track.description = reader.bytes(reader.remaining);
  return track;
}

export function realVideoBytes(video: VideoConfig): Uint8Array {
  const { codec, width, height, frameRate: rate = DEFAULT_FRAME_RATE } = video;
  const description = (codec !== 'rv60' && video.description) || new Uint8Array(8);
  const writer = new ByteWriter().u32(26 + description.length).latin1(`VIDO${codec.toUpperCase()}`);
  writer.u16(width).u16(height).u16(12).u32(0);
  return writer
    .u32(Math.round((65536 * rate.numerator) / rate.denominator))
    .bytes(description)
    .finish();
}
