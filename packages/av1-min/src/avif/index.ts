import { concatBytes } from '@x/bitio';
import { checkRange, chromaShifts, hasAlpha, type EncoderSettings, type Frame } from '@x/core';
import { guessLoopFilters } from '../encoding/filters/loop-filters';
import { forLossless, intraSwitches, pictureSwitches } from '../encoding/presets';
import { qIndexOf } from '../encoding/quantizer';
import { frameObu } from '../syntax/frame-header';
import { chooseLevel } from '../syntax/levels';
import { sequenceHeader, type Sequence } from '../syntax/sequence';
import { planTiles, tileCount } from '../syntax/tiles';
import { avifFile } from './boxes';
import { resolveAvifOptions, type AvifOptions, type RgbaImage } from './options';
import { runTiles } from './schedule';
import { SINGLE_TILE_AREA, type TileJob } from './tile-encoder';

export type { AvifOptions, RgbaImage };

/** In superblocks, the side of the tiles of a large picture. */
const TILE_SIDE = 16;

/** On photographs this gives about the PSNR that the same quality gives video. */
const qIndexOfQuality = (quality: number): number => qIndexOf(8 * 2 ** (6.6 - 0.058 * quality));

const alphaQIndexOf = (quality: number): number =>
  checkRange('alphaQuality', quality, 0, 100) === 100 ? 0 : qIndexOfQuality(quality);

/** A view of part of a frame. */
function crop(frame: Frame, x: number, y: number, right: number, bottom: number): Frame {
  const width = Math.min(right, frame.width) - x;
  const height = Math.min(bottom, frame.height) - y;
  const planes = frame.planes.map(({ data, stride }, i) => {
    const [across, down] = i ? chromaShifts(frame.format).map((shift) => 1 << shift) : [1, 1];
    const start = (y / down) * stride + (x / across) * (frame.format === 'RGBA' ? 4 : 1);
    return { data: data.subarray(start), stride, width: Math.ceil(width / across), height: Math.ceil(height / down) };
  });
  return { ...frame, width, height, planes };
}

/** The tiles of the colour item or the alpha item. */
function planItem(frame: Frame, settings: EncoderSettings, baseQIndex: number, alpha: boolean): TileJob[] {
  const { width, height, bitDepth } = settings;
  const { format, colorSpace } = alpha ? { format: 'I400' as const, colorSpace: { fullRange: true } } : settings;
  const switches = baseQIndex ? pictureSwitches(settings.preset) : forLossless(intraSwitches(settings.preset));
  const tiling = planTiles(width, height, SINGLE_TILE_AREA, TILE_SIDE);
  const sequence: Sequence = {
    width,
    height,
    format,
    bitDepth,
    colorSpace,
    still: true,
    level: chooseLevel({ width, height }, tiling),
    filterIntra: switches.decide.filterIntra,
    intraEdgeFilter: true,
    cdef: true,
    restoration: switches.wienerRounds > 0,
  };
  const txModeSelect = baseQIndex > 0 && switches.decide.txDepth > 0;
  const header = { orderHint: 0, tiling, baseQIndex, deltaQLog2: undefined, txModeSelect };
  const fixedFilters =
    tileCount(tiling) > 1 ? guessLoopFilters(header, switches, format === 'I400' ? 1 : 3) : undefined;
  const { rows, columns } = tiling;
  return rows.slice(1).flatMap((bottom, i) =>
    columns.slice(1).map((right, j) => {
      const part = crop(frame, 64 * columns[j], 64 * rows[i], 64 * right, 64 * bottom);
      return { frame: part, alpha, sequence, header, switches, fixedFilters };
    }),
  );
}

/**
 * Encodes a picture as an AVIF file. The work is done in slices, between which the event loop runs, so the picture's
 * samples must stay as they are until the promise settles. Wrong arguments reject with a `CodecError`.
 */
export async function encodeAvif(
  image: RgbaImage | Frame,
  options: AvifOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const [frame, settings] = resolveAvifOptions(image, options);
  const qIndex = settings.lossless ? 0 : (settings.qp ?? qIndexOfQuality(settings.quality));
  const alphaQIndex = options.alphaQuality === undefined ? qIndex : alphaQIndexOf(options.alphaQuality);
  const plans = [planItem(frame, settings, qIndex, false)];
  if (options.alpha !== false && hasAlpha(frame)) plans.push(planItem(frame, settings, alphaQIndex, true));

  const coded = await runTiles(plans.flat(), { bitDepth: settings.bitDepth, simd: settings.simd }, options);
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
