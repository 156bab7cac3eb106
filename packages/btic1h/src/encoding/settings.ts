import type { EncoderOptions, Preset } from '@x/core';
import { checkChoice, checkInteger, invalidOption, resolveEncoderOptions, type EncoderSettings } from '@x/core/kit';
import { GDBDR, YCBCR } from '../syntax/color-spaces';
import { blockGrid } from '../syntax/chunks';

/** The options of the BTIC1H encoder, which takes 8-bit RGBA. `qp` is the step of the luma quantiser, 1 to 64. */
export interface Btic1hEncoderOptions extends EncoderOptions {
  /** `YCbCr` by default. `GDbDr` is cheaper to decode and takes more bytes. */
  colorTransform?: 'YCbCr' | 'GDbDr';
  /** `false` drops alpha. Otherwise a frame has it unless all its pixels are opaque. */
  alpha?: boolean;
  /** Rows of blocks in a slice: 1 to 63, and at most 128 slices. Frames with alpha stay whole. None by default. */
  sliceRows?: number;
  /** Range codes the colour, for a few per cent of the bytes and most of the decoding speed. It excludes slices. */
  rangeCoding?: boolean;
  /** Adds to each frame its smaller levels, down to the last that is larger than 1x1. */
  mipmaps?: boolean;
  /** Keeps to the mini-mode subset, in image mode 0. It excludes GDbDr, slices and range coding. */
  miniMode?: boolean;
}

/** What a preset stands for. */
export interface Effort {
  /** The commands that may code a colour block, the cheapest first. */
  commands: number[];
  /** Whether a block's variance alone picks its type, from three commands. */
  quick: boolean;
  /** Otherwise, block types whose estimated cost is within this factor of the least are tried exactly. */
  margin: number;
  /** Whether the neighbouring values of the winner's colours are tried too. */
  refine: boolean;
  /** How many blocks away a translated skip is looked for. Looking further than 2 made files larger. */
  searchRadius: number;
  /** The frames that a block is fitted to, itself included. */
  horizon: number;
}

const ALL_COMMANDS = [
  0x02, 0x03, 0x2b, 0x01, 0x06, 0x07, 0x2a, 0x05, 0x2c, 0x0a, 0x0b, 0x33, 0x09, 0x30, 0x2d, 0x32, 0x39, 0x31,
];
const MINI_COMMANDS = [0x01, 0x2a, 0x05];

const EFFORTS: Record<Preset, Effort> = {
  fast: { commands: [0x01, 0x05, 0x30], quick: true, margin: 1, refine: false, searchRadius: 0, horizon: 1 },
  balanced: { commands: ALL_COMMANDS, quick: false, margin: 1.15, refine: false, searchRadius: 2, horizon: 8 },
  best: { commands: ALL_COMMANDS, quick: false, margin: 1.3, refine: true, searchRadius: 2, horizon: 16 },
};

/** The options, checked and complete. They are plain data. */
export interface Settings extends EncoderSettings, Effort {
  space: number;
  alpha: boolean;
  sliceRows: number;
  rangeCoding: boolean;
  mipmaps: boolean;
  miniMode: boolean;
}

/** The author's decoder takes no more. */
const [MAX_SLICES, MAX_SLICE_ROWS] = [128, 63];

/** Checks the options against the format and its author's decoder, and fills in their defaults. */
export function resolveSettings(options: Btic1hEncoderOptions): Settings {
  const common = resolveEncoderOptions(options, {
    name: 'BTIC1H',
    formats: ['RGBA'],
    bitDepths: [8],
    qpRange: [1, 64],
    lossless: false,
  });
  const { rangeCoding = false, mipmaps = false, miniMode = false, alpha = true } = options;
  const space =
    checkChoice('colorTransform', options.colorTransform ?? 'YCbCr', ['YCbCr', 'GDbDr']) === 'GDbDr' ? GDBDR : YCBCR;
  const fewestRows = Math.ceil(blockGrid(common.width, common.height).rows / MAX_SLICES);
  const sliceRows =
    options.sliceRows === undefined ? 0 : checkInteger('sliceRows', options.sliceRows, fewestRows, MAX_SLICE_ROWS);
  if (sliceRows && rangeCoding)
    throw invalidOption("sliceRows and rangeCoding exclude each other: the author's decoder reads either");
  if (miniMode && (sliceRows || rangeCoding || space !== YCBCR))
    throw invalidOption('miniMode has no slices, range coding or GDbDr');
  const effort = { ...EFFORTS[common.preset] };
  if (miniMode) Object.assign(effort, { commands: MINI_COMMANDS, quick: false });
  effort.horizon = common.lowDelay ? 1 : Math.min(effort.horizon, common.keyInterval);
  return { ...common, ...effort, space, alpha, sliceRows, rangeCoding, mipmaps, miniMode };
}
