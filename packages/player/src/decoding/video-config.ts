// What WebCodecs has to be told of a stream, from its track and its first packet.
import { describeAv1 } from '@x/containers/lazy';
import type { ColorSpace, PacketInput, VideoDecoderSetup } from '@x/core';

export type BrowserTrack = VideoDecoderSetup & { colorSpace?: ColorSpace };

const [IDR_SLICE, SEQUENCE_PARAMETERS] = [5, 7];

const hex = (bytes: Uint8Array): string => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

/** H.264 and H.265 have either a configuration record and units with lengths, or start codes. */
const recordOf = ({ description }: BrowserTrack): Uint8Array | undefined =>
  description?.[0] === 1 ? description : undefined;

/** An H.264 packet from the start of each of its NAL units on. */
function* nalUnits(track: BrowserTrack, data: Uint8Array): Generator<Uint8Array> {
  const record = recordOf(track);
  if (record) {
    const lengthBytes = (record[4] & 3) + 1;
    for (let at = 0; at + lengthBytes < data.length;) {
      const length = data.subarray(at, (at += lengthBytes)).reduce((sum, byte) => 256 * sum + byte, 0);
      yield data.subarray(at);
      at += length;
    }
  } else {
    for (let at = data.indexOf(1, 2); at >= 0; at = data.indexOf(1, at + 1))
      if (data[at - 1] === 0 && data[at - 2] === 0) yield data.subarray(at + 1);
  }
}

const findUnit = (track: BrowserTrack, data: Uint8Array, type: number): Uint8Array | undefined =>
  [...nalUnits(track, data)].find(([header]) => (header & 31) === type);

/** Whether a browser can start at a packet. Containers also mark the starts of H.264's open groups, where it cannot. */
export function isKeyChunk(track: BrowserTrack, { key, data }: PacketInput): boolean {
  return track.codec === 'h264' ? findUnit(track, data, IDR_SLICE) !== undefined : Boolean(key);
}

function codecString(track: BrowserTrack, first: Uint8Array): string {
  const record = recordOf(track);
  if (track.codec === 'h264') {
    const parameters = record ?? findUnit(track, first, SEQUENCE_PARAMETERS);
    return `avc1.${parameters ? hex(parameters.subarray(1, 4)) : '640028'}`;
  }
  if (track.codec === 'hevc') {
    const [profile, level] = record ? [record[1] & 31, record[12]] : [1, 120];
    return `hev1.${profile}.${(1 << profile).toString(16)}.L${level}.90`;
  }
  // VP9's first byte has a frame marker, and then the low and the high bit of the profile.
  const profile = ((first[0] >> 5) & 1) | ((first[0] >> 3) & 2);
  return track.codec === 'vp9' ? `vp09.0${profile}.10.${profile > 1 ? '10' : '08'}` : track.codec;
}

export function browserConfig(track: BrowserTrack, first: Uint8Array): VideoDecoderConfig {
  // Otherwise the browser would guess, and differently from the rest of xcodec.
  const assumed = { primaries: 'bt709', transfer: 'bt709', matrix: 'smpte170m', fullRange: false };
  const completed = (known?: ColorSpace): VideoColorSpaceInit => ({ ...assumed, ...known }) as VideoColorSpaceInit;
  if (track.codec === 'av1') {
    const { codec, layout } = describeAv1(first);
    return { codec, colorSpace: completed(layout.colorSpace) };
  }
  return {
    codec: codecString(track, first),
    description: track.codec.startsWith('h') ? recordOf(track) : undefined,
    codedWidth: track.width,
    codedHeight: track.height,
    colorSpace: track.colorSpace?.matrix && completed(track.colorSpace),
  };
}
