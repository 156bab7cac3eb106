import { gridBits } from '../grids';
import { BY_SUB_MODE, FLAT } from '../record';
import { ALPHA_COMMANDS, COLOR_COMMANDS, type Commands } from '../syntax/commands';

/** A way to paint a block, with the commands that code it. */
export interface BlockType {
  method: number;
  grid: number;
  chromaGrid: number;
  indexBits: number;
  /** The command for one block with new colours, and the variables that it updates. */
  command: number;
  update: number[];
  /** The command for a run of blocks that keep the colours, or -1. */
  runCommand: number;
  /** Whether that run depends on the sub-mode. */
  bySubMode: boolean;
}

/** The author's decoder paints these runs wrongly. */
const AVOIDED = [0x3c, 0x3e];

export const ALPHA_TYPES = [0x09, 0x01, 0x05, 0x02, 0x03];

export function blockType(command: number, alpha: boolean): BlockType {
  const commands: Commands = alpha ? ALPHA_COMMANDS : COLOR_COMMANDS;
  const { method = FLAT, grid = 0, chromaGrid = 0, update = [] } = commands[command] ?? {};
  const runCommand = Object.keys(commands)
    .map(Number)
    .find((code) => {
      const run = commands[code];
      const paintsAlike =
        run?.method === method || (run?.method === BY_SUB_MODE && method !== FLAT && chromaGrid === 0);
      return (
        paintsAlike &&
        run.run &&
        !run.update &&
        (run.grid ?? 0) === grid &&
        (run.chromaGrid ?? 0) === chromaGrid &&
        !AVOIDED.includes(code)
      );
    });
  const bySubMode = commands[runCommand ?? -1]?.method === BY_SUB_MODE;
  const indexBits = gridBits(grid) + 2 * gridBits(chromaGrid);
  return { method, grid, chromaGrid, indexBits, command, update, runCommand: runCommand ?? -1, bySubMode };
}
