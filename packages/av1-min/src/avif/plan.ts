import { chromaShifts, hasAlpha, type Frame } from '@x/core';
import { checkRange } from '@x/core/kit';
import { guessLoopFilters } from '../encoding/filters/loop-filters';
import { forLossless, forScreens, forTheEye, intraSwitches, pictureSwitches } from '../encoding/presets';
import { qIndexOf } from '../encoding/quantiser';
import { chooseLevel } from '../syntax/levels';
import type { Sequence } from '../syntax/sequence';
import { planTiles, tileCount } from '../syntax/tiles';
import { resolveAvifOptions, type AvifOptions, type AvifSettings } from './options';
import { SINGLE_TILE_AREA, type TileJob } from './tile-encoder';
import { flatTuning, perceptualTuning, stepOfQuality } from './tuning';

/** In superblocks, the side of the tiles of a large picture. */
const TILE_SIDE = 16;

const alphaQIndexOf = (quality: number): number => qIndexOf(8 * 2 ** stepOfQuality(quality, 'psnr'));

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
function planItem(frame: Frame, settings: AvifSettings, baseQIndex: number, alpha: boolean): TileJob[] {
  const { width, height, bitDepth, preset } = settings;
  const { format, colorSpace } = alpha ? { format: 'I400' as const, colorSpace: { fullRange: true } } : settings;
  const isScreen = settings.isScreen && !alpha;
  const isForTheEye = settings.tune === 'perceptual' && baseQIndex > 0 && !alpha;
  const { quantisers, emphasis, lambda } = isForTheEye
    ? perceptualTuning(baseQIndex, settings, isScreen)
    : flatTuning(baseQIndex, bitDepth);
  let switches = baseQIndex ? pictureSwitches(preset) : forLossless(intraSwitches(preset));
  if (isForTheEye) switches = forTheEye(switches, preset);
  if (isScreen) switches = forScreens(switches, preset);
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
  const header = {
    orderHint: 0,
    tiling,
    ...quantisers,
    deltaQLog2: undefined,
    txModeSelect,
    screenContent: isScreen,
    intraBlockCopy: isScreen,
  };
  const fixedFilters =
    tileCount(tiling) > 1 ? guessLoopFilters(header, switches, format === 'I400' ? 1 : 3) : undefined;
  const { rows, columns } = tiling;
  return rows.slice(1).flatMap((bottom, i) =>
    columns.slice(1).map((right, j) => {
      const part = crop(frame, 64 * columns[j], 64 * rows[i], 64 * right, 64 * bottom);
      return { frame: part, alpha, sequence, header, switches, emphasis, lambda, fixedFilters };
    }),
  );
}

/** The tiles of each item of a picture: its colours, and then any alpha. */
export function planItems(frame: Frame, options: AvifOptions): [TileJob[][], AvifSettings] {
  const settings = resolveAvifOptions(frame, options);
  const { qIndex, lossless, qp, quality } = settings;
  const { alphaQuality } = options;
  let alphaQIndex = lossless || qp ? qIndex : alphaQIndexOf(quality);
  if (alphaQuality !== undefined)
    alphaQIndex = checkRange('alphaQuality', alphaQuality, 0, 100) === 100 ? 0 : alphaQIndexOf(alphaQuality);
  const plans = [planItem(frame, settings, qIndex, false)];
  if (options.alpha !== false && hasAlpha(frame)) plans.push(planItem(frame, settings, alphaQIndex, true));
  return [plans, settings];
}
