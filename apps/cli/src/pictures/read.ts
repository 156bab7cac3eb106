import type { FrameSource } from '@x/convert';
import { checkPictureSize, invalidData, type ColorSpace, type Frame, type Limits } from '@x/core';
import { findAnimation } from './animation';
import { findApng } from './apng';
import { avifDetails, withoutTracks } from './avif';
import type { Details } from './details';
import { isCutGif } from './gif';
import { profileSpace } from './icc';
import { jpegDetails } from './jpeg';
import type { Kind } from './signatures';
import { readMetadata, tiffDetails } from './metadata';
import { bitDepthOf, decodePixels, isRgbOrGrey, type Picture } from './pixels';
import { pngChunks, pngDetails, type Chunk } from './png';
import { asDamage, loadSharp } from './sharp';

const SRGB: ColorSpace = { primaries: 'bt709', transfer: 'iec61966-2-1', matrix: 'rgb', fullRange: true };

function detailsOf(file: Buffer, { header }: Picture, kind: Kind, chunks: Chunk[]): Details {
  if (kind === 'png') return pngDetails(chunks, Boolean(header.icc));
  if (kind === 'avif') return avifDetails(file, Boolean(header.icc));
  if (kind === 'tiff') return tiffDetails(file);
  return kind === 'jpeg' ? jpegDetails(file) : { omissions: [] };
}

/** The embedded profile, if it describes the pixels as they are decoded. */
function embeddedProfile({ header }: Picture, omissions: string[]): Uint8Array | undefined {
  if (!header.icc || !isRgbOrGrey(header)) return undefined;
  const space = profileSpace(header.icc);
  // sharp gives even a monochrome AVIF three channels.
  if (space === 'RGB' || (space === 'GRAY' && (header.channels < 3 || header.format === 'heif'))) return header.icc;
  omissions.push('its ICC colour profile, which does not fit its pixels');
  return undefined;
}

/** Reads a picture file's headers. */
export async function readPicture(file: Buffer, kind: Kind, limits: Limits | undefined): Promise<FrameSource> {
  const sharp = loadSharp();
  const title = kind === 'webp' ? 'WebP' : kind.toUpperCase();
  const readable = kind === 'avif' ? withoutTracks(file) : file;
  const header = await sharp(readable, { failOn: 'none', limitInputPixels: false }).metadata().catch(asDamage(title));
  const picture = { file: readable, title, header };
  const chunks = kind === 'png' ? pngChunks(file) : [];
  const animation = findAnimation(picture, findApng(file, chunks));
  const details = detailsOf(file, picture, kind, chunks);
  const metadata = readMetadata(header);
  const omissions = [...details.omissions, ...metadata.omissions];
  const { pages = 1, orientation = 1 } = header;
  if (!animation && pages > 1) omissions.push(`all but the first of its ${pages} pictures`);
  if (animation && orientation > 1) omissions.push('its orientation, as an animation is not turned');
  const iccProfile = details.colorSpace ? undefined : (details.iccProfile ?? embeddedProfile(picture, omissions));
  const colorSpace = { ...SRGB, ...details.colorSpace };
  const { width, height } = animation ? header : header.autoOrient;
  const layout = { width, height, format: 'RGBA' as const, bitDepth: bitDepthOf(header) };
  const codec = kind === 'avif' ? 'av1' : kind;
  const tags = details.colorSpace && { colorSpace };
  return {
    ...{ ...metadata, container: kind, iccProfile, omissions, loops: animation?.loops },
    video: { type: 'video', codec, ...layout, ...tags, frameCount: 1, ...animation?.timing },
    async *frames({ startFrame, onDamage }): AsyncGenerator<Frame> {
      checkPictureSize(width, height, limits);
      if (kind === 'gif' && isCutGif(file)) onDamage(invalidData('the end of the GIF file is missing'));
      let index = 0;
      for await (const frame of animation?.frames(onDamage) ?? [decodePixels(picture, { autoOrient: true }, onDamage)])
        if (index++ >= startFrame) yield { ...frame, colorSpace };
    },
  };
}
