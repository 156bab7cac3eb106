import { QualityMeter } from '@x/analysis';
import { MemorySink } from '@x/containers';
import { cloneFrame, convertFrame, hasAlpha, invalidData, reframe, resizeFrame } from '@x/core';
import type { ColorSpace, Frame, Packet, Preset, WorkerPool } from '@x/core';
import type { Clip } from './clip';
import { openPicture } from './open';
import { TARGETS, type CodecName } from './targets';

export interface ConvertSettings {
  codec: CodecName;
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
  clip: Clip;
  pool: WorkerPool;
  onProgress: (share: number) => void;
}

function score(meter: QualityMeter, rgb: boolean): Pick<Converted, 'psnr' | 'measured'> {
  const channels = meter.psnr().channels.slice(0, rgb ? 3 : 1);
  const error = channels.reduce((sum, psnr) => sum + 10 ** (-psnr / 10), 0) / channels.length;
  return { psnr: -10 * Math.log10(error), measured: rgb ? 'RGB' : 'Y' };
}

async function toAvif(
  { quality, preset, pool, onProgress }: ConvertJob,
  frame: Frame,
): Promise<Omit<Converted, 'notes'>> {
  const { encodeAvif } = await import('@x/av1-min/avif');
  const file = new Blob([await encodeAvif(frame, { quality, preset, pool, onProgress })], { type: 'image/avif' });
  const meter = new QualityMeter(['psnr']);
  for await (const shown of (await openPicture(file, 'avif')).frames(0, false, () => undefined)) {
    meter.add(convertFrame(frame, { format: 'RGBA', bitDepth: 8 }), shown.frame);
  }
  return { file, extension: 'avif', ...score(meter, true) };
}

/** Returns a function that gives each frame the layout that the codec wants for `first`. */
function fitter({ codec }: ConvertJob, first: Frame, notes: Set<string>): (frame: Frame) => Frame {
  const { formats, sizeStep } = TARGETS[codec];
  const format = formats.includes(first.format) ? first.format : formats[0];
  const [width, height] = [first.width, first.height].map((side) => sizeStep * Math.ceil(side / sizeStep));
  const bitDepth = codec === 'av1' && first.bitDepth > 8 ? 10 : 8;
  // Only AV1 can say what its samples mean; the others get what readers assume.
  const tagged = codec === 'av1' && first.format !== 'RGBA' && first.colorSpace.matrix;
  const colorSpace: ColorSpace = tagged ? first.colorSpace : { matrix: 'smpte170m', fullRange: format === 'I400' };
  if (width !== first.width || height !== first.height) notes.add(`It is padded to ${width}×${height}.`);
  if (bitDepth < first.bitDepth) notes.add(`The bit depth is reduced to ${bitDepth}.`);
  return (frame) => {
    if (format !== 'RGBA' && hasAlpha(frame)) notes.add('Alpha is dropped.');
    if (frame.width !== first.width || frame.height !== first.height)
      notes.add('Frames are scaled to the size of the first.');
    return convertFrame(reframe(resizeFrame(frame, first.width, first.height), width, height), {
      format,
      bitDepth,
      colorSpace,
    });
  };
}

export async function convert(job: ConvertJob): Promise<Converted> {
  const { clip, codec, quality, preset } = job;
  const { frameCount, frameDuration, tracks, video, entries } = clip.info;
  const notes = new Set(tracks.some(({ type }) => type === 'audio') ? ['Audio is left out.'] : []);
  const frames = clip.frames(0, false, () => notes.add('Damaged frames are left out.'));
  const first = (await frames.next()).value?.frame;
  if (!first) throw invalidData('it has no frame that can be decoded');
  if (codec === 'av1' && frameCount === 1) return { ...(await toAvif(job, first)), notes: [...notes] };

  const fit = fitter(job, first, notes);
  const { width, height, format, bitDepth, colorSpace } = fit(first);
  const layout = { width, height, format, bitDepth, colorSpace, frameRate: video?.frameRate };
  const meter = new QualityMeter(['psnr']);
  const waiting: Frame[] = [];
  const onReconstruction = (shown: Frame): unknown => meter.add(waiting.shift() as Frame, shown);
  const encoder = new (await TARGETS[codec].load()).Encoder({ ...layout, quality, preset, onReconstruction }, job.pool);
  const [extension, Muxer] = await TARGETS[codec].container(frameCount === 1);
  const variableRate = entries.some(
    ({ timestamp }, i) => Math.abs(timestamp - entries[0].timestamp - i * frameDuration) > 1001,
  );
  const sink = new MemorySink();
  const muxer = new Muxer(sink, { ...layout, codec, variableRate, pixelAspect: video?.pixelAspect });
  let done = 0;
  const mux = async (packets: Packet[]): Promise<void> => {
    for (const packet of packets) await muxer.write(packet);
    job.onProgress(Math.min(1, (done += packets.length) / (frameCount || Infinity)));
  };
  for (let frame: Frame | undefined = first; frame; frame = (await frames.next()).value?.frame) {
    waiting.push({ ...cloneFrame(fit(frame)), timestamp: frame.timestamp - first.timestamp });
    await mux(await encoder.encode(waiting[waiting.length - 1]));
  }
  await mux(await encoder.flush());
  await muxer.finish();
  return { file: new Blob([sink.bytes]), extension, ...score(meter, format === 'RGBA'), notes: [...notes] };
}
