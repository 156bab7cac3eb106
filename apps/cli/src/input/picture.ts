import type { VideoTrack } from '@x/containers/lazy';
import type { PictureCodec } from '@x/convert';
import { checkPictureSize, type Frame } from '@x/core';
import { orient, swapsSides } from '../pictures/orientation';

function pictureKind(head: Uint8Array): 'png' | 'jpeg' | undefined {
  const start = String.fromCharCode(...head.subarray(0, 4));
  return start.startsWith('\x89PNG') ? 'png' : start.startsWith('\xff\xd8\xff') ? 'jpeg' : undefined;
}

/** Reads a PNG or JPEG file as one upright RGBA frame. Its pixels are decoded when they are asked for. */
export const pictures: PictureCodec = {
  type: 'picture',
  recognises: (head) => pictureKind(head) !== undefined,
  async open(bytes, { limits }) {
    const kind = pictureKind(bytes) ?? 'png';
    const parse =
      kind === 'png' ? (await import('../pictures/png')).parsePng : (await import('../pictures/jpeg')).parseJpeg;
    const picture = parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    const { orientation, bitDepth, omissions } = picture;
    const [width, height] = swapsSides(orientation) ? [picture.height, picture.width] : [picture.width, picture.height];
    const video: VideoTrack = { type: 'video', codec: kind, width, height, format: 'RGBA', bitDepth, frameCount: 1 };
    // The pixels become RGB, which a grey or CMYK profile does not describe.
    const fits = picture.iccProfile?.toString('latin1', 16, 20) === 'RGB ';
    if (picture.iccProfile && !fits) omissions.push('its ICC colour profile, which is not an RGB one');
    return {
      container: kind,
      video,
      iccProfile: fits ? picture.iccProfile : undefined,
      omissions,
      *frames({ startFrame }): Generator<Frame> {
        checkPictureSize(width, height, limits);
        if (startFrame === 0) yield orient(picture.decode(), orientation);
      },
    };
  },
};
