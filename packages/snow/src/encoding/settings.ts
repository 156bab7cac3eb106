import type { EncoderOptions, Preset } from '@x/core';
import {
  checkChoice,
  checkInteger,
  invalidOption,
  resolveEncoderOptions,
  unsupported,
  type EncoderSettings,
  type EncoderTraits,
} from '@x/core/kit';
import { chromaShift, MAX_REFERENCES, maxLevels } from '../syntax/geometry';

/** The switches that a preset sets. Each can be overridden. */
export interface SnowTools {
  /** How many earlier frames a block may be predicted from, 1 to 8. */
  references: number;
  /** Whether vectors are in quarters of a sample, or in halves. */
  quarterSample: boolean;
  /** Whether blocks are first matched one by one, or start from the look-ahead's vectors. Several references imply it. */
  blockMatching: boolean;
  /** How often the vectors are refined with their overlap taken into account, 0 to 16. */
  overlapPasses: number;
  /** Whether those passes look only at every second row, and at the middle of each window. */
  sparseOverlap: boolean;
  /** Whether 8x8 blocks are tried. It needs an overlap pass. */
  splitBlocks: boolean;
  /** How often the coefficients are gone over to weigh bits against error, 0 to 4. */
  quantiserPasses: number;
}

/** `qp` is Snow's `qlog`, from 160 to 512, for every frame; FFmpeg's `-q:v N` is `244 + 32 * log2(N)`. */
export interface SnowEncoderOptions extends EncoderOptions, Partial<SnowTools> {
  /** `9/7` by default. Lossless coding needs, and defaults to, `5/3`. */
  wavelet?: '9/7' | '5/3';
}

/** The options, checked and complete. It is plain data. */
export interface Settings extends EncoderSettings, SnowTools {
  /** As in the header: 0 for 9/7 and 1 for 5/3. */
  wavelet: number;
}

/** The finest and the coarsest `qlog` that the encoder uses. */
export const QLOG_RANGE = [160, 512] as const;

/** The encoder packs a position in a band into 32 bits. */
const MAX_SIDE = 32767;

const TRAITS: EncoderTraits = {
  name: 'Snow',
  formats: ['I420', 'I444', 'I410', 'I400'],
  bitDepths: [8],
  qpRange: QLOG_RANGE,
  lossless: true,
};

const PRESETS: Record<Preset, SnowTools> = {
  fast: {
    references: 1,
    quarterSample: false,
    blockMatching: false,
    overlapPasses: 1,
    sparseOverlap: true,
    splitBlocks: false,
    quantiserPasses: 0,
  },
  balanced: {
    references: 1,
    quarterSample: false,
    blockMatching: false,
    overlapPasses: 2,
    sparseOverlap: true,
    splitBlocks: false,
    quantiserPasses: 1,
  },
  best: {
    references: 3,
    quarterSample: false,
    blockMatching: true,
    overlapPasses: 6,
    sparseOverlap: false,
    splitBlocks: true,
    quantiserPasses: 3,
  },
};

/** The quarter samples in one unit of a vector. */
export function vectorUnit({ quarterSample }: SnowTools): number {
  return quarterSample ? 1 : 2;
}

/** Checks the options and fills in the preset's switches. */
export function resolveSettings(options: SnowEncoderOptions): Settings {
  const settings = resolveEncoderOptions(options, TRAITS);
  const { width, height, format, lossless } = settings;
  if (maxLevels(width, height, format) === 0) {
    const side = 2 << chromaShift(format);
    throw unsupported(`Snow needs at least ${side}x${side} samples in ${format}, not ${width}x${height}`);
  }
  if (Math.max(width, height) > MAX_SIDE)
    throw unsupported(`the Snow encoder takes at most ${MAX_SIDE} samples a side`);
  const wavelet = checkChoice('wavelet', options.wavelet ?? (lossless ? '5/3' : '9/7'), ['9/7', '5/3']);
  if (lossless && wavelet === '9/7') throw invalidOption('lossless coding needs the 5/3 wavelet');
  const preset = PRESETS[settings.preset];
  return {
    ...settings,
    wavelet: wavelet === '5/3' ? 1 : 0,
    references: checkInteger('references', options.references ?? preset.references, 1, MAX_REFERENCES),
    quarterSample: options.quarterSample ?? preset.quarterSample,
    blockMatching: options.blockMatching ?? preset.blockMatching,
    overlapPasses: checkInteger('overlapPasses', options.overlapPasses ?? preset.overlapPasses, 0, 16),
    sparseOverlap: options.sparseOverlap ?? preset.sparseOverlap,
    splitBlocks: options.splitBlocks ?? preset.splitBlocks,
    quantiserPasses: checkInteger('quantiserPasses', options.quantiserPasses ?? preset.quantiserPasses, 0, 4),
  };
}
