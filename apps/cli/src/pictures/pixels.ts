// Has sharp decode pixels as they are stored, as RGBA. Only colours that are neither RGB nor grey are converted.
import { createFrame, invalidData, type CodecError, type Frame } from '@x/core';
import type { Metadata, SharpOptions } from 'sharp';
import { profileSpace } from './icc';
import { tidyJpeg } from './jpeg';
import { asDamage, firstLine, loadSharp } from './sharp';

/** libjpeg's warnings about files that many cameras write, and that lack nothing. */
const HARMLESS = /extraneous bytes before marker|Invalid SOS parameters|unknown JFIF revision|Unknown Adobe color/;

export interface Picture {
  file: Buffer;
  /** Of the format, for messages. */
  title: string;
  header: Metadata;
}

export function isRgbOrGrey({ space }: Metadata): boolean {
  return ['srgb', 'rgb', 'rgb16', 'b-w', 'grey16'].includes(space);
}

export function bitDepthOf({ space, format, bitsPerSample = 16 }: Metadata): number {
  if (space !== 'rgb16' && space !== 'grey16') return 8;
  return format === 'heif' ? bitsPerSample : 16;
}

/** Without a profile, browsers take each ink to block its share of the light. */
function inksToRgba(samples: Buffer): void {
  for (let at = 0; at < samples.length; at += 4) {
    const light = 1 - samples[at + 3] / 255;
    for (let i = at; i < at + 3; i++) samples[i] = (255 - samples[i]) * light + 0.5;
    samples[at + 3] = 255;
  }
}

async function decode({ file, header }: Picture, options: SharpOptions): Promise<Frame> {
  const sharp = loadSharp();
  const bitDepth = bitDepthOf(header);
  const bareInks = header.space === 'cmyk' && !header.hasAlpha && !(header.icc && profileSpace(header.icc) === 'CMYK');
  // Our own limits have been checked.
  const input = sharp(file, { limitInputPixels: false, ignoreIcc: isRgbOrGrey(header) || bareInks, ...options });
  const output = bareInks
    ? input.pipelineColourspace('cmyk').toColourspace('cmyk')
    : input.toColourspace(bitDepth > 8 ? 'rgb16' : 'srgb').ensureAlpha();
  const { data, info } = await output
    .raw({ depth: bitDepth > 8 ? 'ushort' : 'uchar' })
    .toBuffer({ resolveWithObject: true });
  if (info.channels !== 4) throw new Error(`it has ${header.channels} channels`);
  if (bareInks) inksToRgba(data);
  const frame = createFrame({ width: info.width, height: info.height, format: 'RGBA', bitDepth }, data);
  // libvips moves samples of 10 or 12 bits to the top of 16.
  const samples = frame.planes[0].data;
  if (bitDepth % 8) for (let i = 0; i < samples.length; i++) samples[i] >>= 16 - bitDepth;
  return frame;
}

/** Decodes what there is. If that is not all, `onDamage` is told. Several pages come one below the other. */
export async function decodePixels(
  picture: Picture,
  options: SharpOptions,
  onDamage: (error: CodecError) => void,
): Promise<Frame> {
  const { file, title, header } = picture;
  const isJpeg = header.format === 'jpeg';
  let fault: unknown;
  try {
    // libjpeg only warns of lost data, whereas the other readers warn of trifles.
    if (!isJpeg) return await decode(picture, { ...options, failOn: 'error' });
    return await decode({ ...picture, file: tidyJpeg(file) }, { ...options, failOn: 'warning' }).catch(
      (error: unknown) => {
        if (!HARMLESS.test(String(error))) throw error;
        return decode(picture, { ...options, failOn: 'truncated' });
      },
    );
  } catch (error) {
    fault = error;
  }
  const frame = await decode(picture, { ...options, failOn: 'none' }).catch(asDamage(title));
  onDamage(invalidData(`part of the picture is missing: the ${title} data is cut or damaged (${firstLine(fault)})`));
  return frame;
}
