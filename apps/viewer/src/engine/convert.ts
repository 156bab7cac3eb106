import { QualityMeter } from '@x/analysis';
import { convert as convertMedia, describeOutput, suggestOutput, type Media } from '@x/convert';
import { convertFrame, type Frame, type Preset, type WorkerPool } from '@x/core';
import { sentence } from '../wording';
import { openMedia } from './open';

export interface ConvertSettings {
  codec: string;
  quality: number;
  preset: Preset;
}

export interface Converted {
  file: Blob;
  extension: string;
  /** Of luma, or over red, green and blue. */
  psnr: number;
  measured: 'Y' | 'RGB';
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

async function firstPicture(media: Media): Promise<Frame> {
  const { value } = await media.frames({ upright: true }).next();
  return convertFrame(value as Frame, { format: 'RGBA', bitDepth: 8 });
}

export async function convert(media: Media, job: ConvertJob): Promise<Converted> {
  const meter = new QualityMeter(['psnr']);
  let rgb = false;
  const onEncoded = (source: Frame, shown: Frame): void => {
    rgb = source.format === 'RGBA';
    meter.add(source, shown);
  };
  const options = { ...job, to: suggestOutput(media, job.codec), pad: true, onEncoded };
  const { extension, mediaType } = describeOutput(options);
  const { bytes, notes } = await convertMedia(media, options);
  const file = new Blob([bytes ?? ''], { type: mediaType });
  // AVIF's encoder shows no reconstruction, so the browser decodes the file.
  if (extension === 'avif') onEncoded(await firstPicture(media), await firstPicture(await openMedia(file)));
  return { file, extension, ...score(meter, rgb), notes: notes.map(({ message }) => sentence(message)) };
}
