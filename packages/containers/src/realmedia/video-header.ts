// The codec data of a RealVideo stream, which Matroska holds too (docs/realmedia.md, 3.1).
import { ByteReader } from '@x/bitio';
import { nearestFrameRate } from '../time';
import type { VideoTrack } from '../types';

export function parseRealVideo(codecData: Uint8Array): VideoTrack {
  const reader = new ByteReader(codecData, { name: 'the codec data' });
  const codec = reader.skip(8).latin1(4).toLowerCase();
  const [width, height, frameRate] = [reader.u16(), reader.u16(), nearestFrameRate(reader.skip(6).u32() / 65536)];
  const track: VideoTrack = { type: 'video', codec, width, height, frameRate };
  if (codec !== 'rv60' && reader.remaining > 0) track.description = reader.bytes(reader.remaining);
  return track;
}
