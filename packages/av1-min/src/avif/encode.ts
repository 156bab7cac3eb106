import { concatBytes } from '@x/bitio';
import type { Frame } from '@x/core';
import { frameObu } from '../syntax/frame-header';
import { sequenceHeader } from '../syntax/sequence';
import { avifFile } from './boxes';
import { suitsMonochrome } from './color';
import { withoutHiddenColor } from './hidden-color';
import { toFrame, type InterleavedImage } from './input';
import type { AvifOptions } from './options';
import { planItems } from './plan';
import { inSlices, runTiles } from './schedule';
import type { ModuleLoader } from './tile-encoder';

/** `encodeAvif`, with the module that `load` gives. */
export async function encodeAvifWith(
  load: ModuleLoader,
  image: InterleavedImage | Frame,
  options: AvifOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  let frame = toFrame(image);
  if (options.alpha !== false && !options.lossless) frame = await inSlices(withoutHiddenColor(frame), options.signal);
  const format = options.format ?? (suitsMonochrome(frame, options) ? 'I400' : undefined);
  const [plans, settings] = planItems(frame, { ...options, format });
  const coded = await runTiles(load, plans.flat(), { bitDepth: settings.bitDepth, simd: settings.simd }, options);
  const items = plans.map((jobs) => {
    const { sequence, header } = jobs[0];
    const tiles = coded.splice(0, jobs.length);
    const obu = frameObu(
      sequence,
      header,
      tiles[0].filters,
      tiles.map((tile) => tile.data),
    );
    return { sequence, data: concatBytes([sequenceHeader(sequence), obu]) };
  });
  return avifFile(items, options);
}
