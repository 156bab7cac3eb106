import type { Source, VideoTrack } from '@x/containers';
import { checkPacketSize, checkPictureSize, type Frame } from '@x/core';
import { commonOptions } from '../codecs';
import type { ReadFlags } from '../flags';
import { orient, swapsSides } from '../pictures/orientation';
import type { FrameRequest, Input } from './input';

type PictureKind = 'png' | 'jpeg';

const BLOCK = 2 ** 22;

export function pictureKind(head: Uint8Array): PictureKind | undefined {
  const start = Buffer.from(head).toString('latin1');
  return start.startsWith('\x89PNG') ? 'png' : start.startsWith('\xff\xd8\xff') ? 'jpeg' : undefined;
}

async function readAll(source: Source, flags: ReadFlags): Promise<Buffer> {
  const blocks: Uint8Array[] = [];
  for (let size = 0; ;) {
    checkPacketSize(source.size ?? size, flags, 'a picture file');
    const block = await source.read(size, source.size ?? BLOCK);
    if (block.length === source.size) return Buffer.from(block.buffer, block.byteOffset, block.length);
    if (block.length === 0) return Buffer.concat(blocks);
    blocks.push(block);
    size += block.length;
  }
}

/** A PNG or JPEG file as one upright RGBA frame. Its pixels are decoded when they are asked for. */
export async function openPicture(
  source: Source,
  kind: PictureKind,
  flags: ReadFlags,
): Promise<Omit<Input, 'name' | 'seekable' | 'close'>> {
  const parse =
    kind === 'png' ? (await import('../pictures/png')).parsePng : (await import('../pictures/jpeg')).parseJpeg;
  const picture = parse(await readAll(source, flags));
  const { orientation, bitDepth, omissions } = picture;
  const [width, height] = swapsSides(orientation) ? [picture.height, picture.width] : [picture.width, picture.height];
  const video: VideoTrack = { type: 'video', codec: kind, width, height, format: 'RGBA', bitDepth, frameCount: 1 };
  // The pixels become RGB, which a grey or CMYK profile does not describe.
  const fits = picture.iccProfile?.toString('latin1', 16, 20) === 'RGB ';
  if (picture.iccProfile && !fits) omissions.push('its ICC colour profile, which is not an RGB one');

  function* frames({ start = 0 }: FrameRequest): Generator<Frame> {
    checkPictureSize(width, height, commonOptions(flags).limits);
    if (start === 0) yield orient(picture.decode(), orientation);
  }

  const iccProfile = fits ? picture.iccProfile : undefined;
  return { container: kind, tracks: [video], video, metadata: {}, iccProfile, omissions, frames };
}
