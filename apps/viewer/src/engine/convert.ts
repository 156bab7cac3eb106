import { QualityMeter, ssimulacra2 } from '@x/analysis';
import { displaySize } from '@x/containers/lazy';
import { convert as convertMedia, describeOutput, suggestOutput, type ConvertOptions, type Media } from '@x/convert';
import {
  cloneFrame,
  convertFrame,
  scaleFrame,
  type Frame,
  type PixelFormat,
  type Preset,
  type WorkerPool,
} from '@x/core';
import { sentence } from '../wording';
import { openMedia } from './open';

/** SSIMULACRA 2 has no score for a smaller picture. */
const SMALLEST_SCORED = 8;

export interface ConvertSettings {
  codec: string;
  quality: number;
  preset: Preset;
  lossless: boolean;
  /** Without one, the encoder chooses. */
  format: PixelFormat | undefined;
  /** In per cent of the size as it is shown. */
  scale: number;
}

export interface Converted {
  file: Blob;
  extension: string;
  /** Of luma, or over red, green and blue. */
  psnr: number;
  measured: 'Y' | 'RGB';
  /** Only of a picture. */
  ssimulacra2: number | undefined;
  /** What was dropped or changed. */
  notes: string[];
}

export interface ConvertJob extends ConvertSettings {
  pool: WorkerPool;
  onProgress: (share: number) => void;
}

function score(meter: QualityMeter, rgb: boolean): Pick<Converted, 'psnr' | 'measured'> {
  const channels = meter.psnr().channels.slice(0, rgb ? 3 : 1);
  const error = channels.reduce((sum, psnr) => sum + 10 ** (-psnr / 10), 0) / channels.length;
  return { psnr: -10 * Math.log10(error), measured: rgb ? 'RGB' : 'Y' };
}

/** The first frame of a file, as the browser shows it. */
async function shownPicture(file: Blob): Promise<Frame> {
  const { value } = await (await openMedia(file)).frames({ upright: true }).next();
  return convertFrame(value as Frame, { format: 'RGBA', bitDepth: 8 });
}

/** The original picture, at the size of the result. */
async function originalPicture(media: Media, size: Frame): Promise<Frame> {
  const { value } = await media.frames({ upright: true }).next();
  return scaleFrame(convertFrame(value as Frame, { format: 'RGBA', bitDepth: 8 }), size.width, size.height);
}

function optionsOf(media: Media, { scale, lossless, quality, format, ...rest }: ConvertJob): ConvertOptions {
  const width = media.video && Math.max(1, Math.round((displaySize(media.video).width * scale) / 100));
  const resize = scale < 100 ? { width } : undefined;
  return {
    ...rest,
    ...(lossless ? { lossless } : { quality, format }),
    resize,
    to: suggestOutput(media, rest.codec),
    pad: true,
  };
}

export async function convert(media: Media, job: ConvertJob): Promise<Converted> {
  const meter = new QualityMeter(['psnr']);
  let [rgb, count] = [false, 0];
  let firstPair: Frame[] = [];
  const onEncoded = (source: Frame, shown: Frame): void => {
    rgb = source.format === 'RGBA';
    meter.add(source, shown);
    if (count++ === 0) firstPair = [source, shown].map(cloneFrame);
  };
  const options = { ...optionsOf(media, job), onEncoded };
  const { extension, mediaType } = describeOutput(options);
  const { bytes, notes } = await convertMedia(media, options);
  const file = new Blob([bytes ?? ''], { type: mediaType });
  if (extension === 'avif') {
    // AVIF's encoder shows no reconstruction, so the browser decodes the file.
    const shown = await shownPicture(file);
    onEncoded(await originalPicture(media, shown), shown);
  }
  const [source, shown] = firstPair;
  const isScored = count === 1 && Math.min(source.width, source.height) >= SMALLEST_SCORED;
  return {
    ...{ file, extension, ...score(meter, rgb) },
    ssimulacra2: isScored ? ssimulacra2(source, shown) : undefined,
    notes: notes.map(({ message }) => sentence(message)),
  };
}
