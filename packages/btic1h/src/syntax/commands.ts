import { G1x2x2, G2x1x2, G2x2x1, G2x2x2, G2x4x2, G2x4x3, G4x2x2, G4x4x1, G4x4x2, G4x4x3 } from './grids';
import { BY_SUB_MODE, CONTROL, FLAT, GRADIENT, NARROW, OPAQUE, PLANAR, QUADRANTS } from '../portable/record';
import { SAMPLES, SKIP, TRANSLATE, TRANSPARENT, WIDE } from '../portable/record';
import { D, DU, DV, DY, END, FLAG_OFF, FLAG_ON, FLAT_RUN, NARROW_QUANTISERS, OPAQUE_RUN, SET_COLOR } from './names';
import {
  SET_PARAMETER,
  SET_VECTOR,
  SKIP_RUN,
  TRANSLATED_RUN,
  TRANSPARENT_RUN,
  U,
  V,
  WIDE_QUANTISERS,
  Y,
} from './names';

// The groups of variables that an update can have.
const YUV = [Y, U, V];
export const YUVD = [Y, U, V, D];
export const YUVDYUV = [Y, U, V, DY, DU, DV];
export const LUMA = [Y];
export const AE = [Y, D];

/** For each variable, which of the four contexts of its kind codes it, and its bit in a mask. */
export const CONTEXT_OF = [0, 1, 1, 2, 2, 3, 3];
export const MASK_BIT = [2, 4, 8, 16, 16, 32, 64];

/** What a command does. */
export interface Command {
  method: number;
  /** The variables that it updates, for each block if it paints any. */
  update?: number[];
  absolute?: boolean;
  /** A count of blocks follows. */
  run?: boolean;
  grid?: number;
  chromaGrid?: number;
  /** The variables whose quantisers it changes. U stands for V too, and Du for Dv. */
  quantisers?: number[];
}

/** Commands by their code. */
type Commands = Record<number, Command | undefined>;

const delta = (update: number[], method: number, grid?: number, chromaGrid?: number): Command => ({
  update,
  method,
  grid,
  chromaGrid,
});
const narrow = (grid: number): Command => delta(YUVD, NARROW, grid);
const wide = (grid: number): Command => delta(YUVDYUV, WIDE, grid);
const planar = (grid: number, chromaGrid: number): Command => delta(YUVDYUV, PLANAR, grid, chromaGrid);
const absolute = (command: Command): Command => ({ ...command, absolute: true });
const quantise = (...quantisers: number[]): Command => ({ method: CONTROL, quantisers });
const run = (method: number, grid?: number, chromaGrid?: number): Command => ({ run: true, method, grid, chromaGrid });

const COMMON: Commands = {
  [END]: { method: CONTROL },
  [SKIP_RUN]: run(SKIP),
  [TRANSLATED_RUN]: run(TRANSLATE),
  [SET_PARAMETER]: { method: CONTROL },
  [SET_VECTOR]: { method: CONTROL },
};

/** The commands of a colour stream. */
export const COLOR_COMMANDS: Commands = {
  ...COMMON,
  0x00: delta(YUV, FLAT),
  0x01: narrow(G2x2x2),
  0x02: narrow(G2x1x2),
  0x03: narrow(G1x2x2),
  [NARROW_QUANTISERS]: quantise(Y, U, D),
  0x05: narrow(G4x4x2),
  0x06: narrow(G4x2x2),
  0x07: narrow(G2x4x2),
  [WIDE_QUANTISERS]: quantise(Y, U, DY, DU),
  0x09: wide(G4x4x2),
  0x0a: wide(G4x2x2),
  0x0b: wide(G2x4x2),
  0x0c: absolute(narrow(G2x2x2)),
  0x0d: absolute(narrow(G4x4x2)),
  0x0e: absolute(wide(G2x2x2)),
  0x0f: absolute(wide(G4x4x2)),
  0x10: run(FLAT),
  0x11: run(BY_SUB_MODE, G2x2x2),
  0x12: run(BY_SUB_MODE, G2x1x2),
  0x13: run(BY_SUB_MODE, G1x2x2),
  0x14: absolute(quantise(Y, U, D)),
  0x15: run(BY_SUB_MODE, G4x4x2),
  0x16: run(BY_SUB_MODE, G4x2x2),
  0x17: run(BY_SUB_MODE, G2x4x2),
  0x18: absolute(quantise(Y, U, DY, DU)),
  0x19: run(NARROW, G2x2x1),
  0x1a: run(NARROW, G4x4x1),
  [FLAT_RUN]: { ...run(FLAT), update: YUV },
  0x1c: delta(YUV, QUADRANTS),
  0x1d: delta(YUVD, QUADRANTS, G4x4x2),
  0x1e: delta(YUV, SAMPLES),
  0x1f: absolute(delta(YUV, SAMPLES)),
  [FLAG_ON]: { method: CONTROL },
  [FLAG_OFF]: { method: CONTROL },
  0x28: { ...run(GRADIENT), update: YUVD },
  0x29: { ...run(GRADIENT), update: YUVDYUV },
  0x2a: narrow(G4x4x1),
  0x2b: narrow(G2x2x1),
  0x2c: narrow(G4x4x3),
  0x2d: wide(G4x4x3),
  0x2e: delta(LUMA, SAMPLES),
  0x2f: absolute(delta(LUMA, SAMPLES)),
  0x30: planar(G4x4x2, G2x2x2),
  0x31: planar(G4x4x3, G4x4x2),
  0x32: planar(G4x4x3, G2x2x2),
  0x33: planar(G2x2x2, G2x2x2),
  0x34: run(PLANAR, G4x4x2, G2x2x2),
  0x35: run(PLANAR, G4x4x3, G4x4x2),
  0x36: run(PLANAR, G4x4x3, G2x2x2),
  0x37: run(PLANAR, G2x2x2, G2x2x2),
  0x38: planar(G4x4x2, G2x4x2),
  0x39: planar(G4x4x3, G2x4x2),
  0x3a: planar(G4x4x3, G2x4x3),
  0x3c: run(PLANAR, G4x4x2, G2x4x2),
  0x3d: run(PLANAR, G4x4x3, G2x4x2),
  0x3e: run(PLANAR, G4x4x3, G2x4x3),
  [SET_COLOR]: absolute(delta(YUVD, CONTROL)),
  0x41: absolute(delta(YUVDYUV, CONTROL)),
};

/** Alpha paints exactly as grey narrow blocks do, so it is decoded as a second picture. */
export const ALPHA_COMMANDS: Commands = {
  ...COMMON,
  0x00: delta(LUMA, FLAT),
  0x01: delta(AE, NARROW, G2x2x2),
  0x02: delta(AE, NARROW, G4x4x2),
  0x03: delta(AE, NARROW, G4x4x3),
  [NARROW_QUANTISERS]: quantise(Y, D),
  0x05: delta(AE, NARROW, G4x4x1),
  0x06: absolute(delta(AE, NARROW, G2x2x2)),
  0x07: absolute(delta(AE, NARROW, G4x4x2)),
  0x08: absolute(quantise(Y, D)),
  0x09: delta(AE, NARROW, G2x2x1),
  0x0a: { method: OPAQUE },
  [OPAQUE_RUN]: run(OPAQUE),
  0x0c: run(FLAT),
  0x0d: run(NARROW, G2x2x2),
  0x0e: run(NARROW, G4x4x2),
  0x0f: run(NARROW, G4x4x1),
  0x11: { method: TRANSPARENT },
  [TRANSPARENT_RUN]: run(TRANSPARENT),
};
