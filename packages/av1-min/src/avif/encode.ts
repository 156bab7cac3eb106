import { concatBytes } from '@x/bitio';
import type { Frame } from '@x/core';
import { frameObu } from '../syntax/frame-header';
import { sequenceHeader } from '../syntax/sequence';
import { avifFile } from './boxes';
import type { AvifOptions, RgbaImage } from './options';
import { planItems } from './plan';
import { runTiles } from './schedule';
import type { ModuleLoader } from './tile-encoder';

/** `encodeAvif`, with the module that `load` gives. */
export async function encodeAvifWith(
  load: ModuleLoader,
  image: RgbaImage | Frame,
  options: AvifOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const [plans, settings] = planItems(image, options);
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
  return avifFile(items, options.iccProfile);
}
