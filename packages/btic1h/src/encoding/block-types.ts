import { gridBits } from '../syntax/grids';
import { BY_SUB_MODE, FLAT } from '../portable/record';
import { ALPHA_COMMANDS, COLOR_COMMANDS, type Command } from '../syntax/commands';

/** What the command table says of a `BlockType`, whose fields these are. */
export interface TypeDescription {
  method: number;
  grid: number;
  chromaGrid: number;
  indexBits: number;
  update: number[];
  runCommand: number;
  bySubMode: boolean;
}

/** The author's decoder paints these runs wrongly. */
const AVOIDED = [0x3c, 0x3e];

/** The commands that may code an alpha block, the cheapest first. */
export const ALPHA_TYPES = [0x09, 0x01, 0x05, 0x02, 0x03];

/** Whether a command is a run, without updates, of blocks that are painted in this way. */
function repeats(run: Command | undefined, method: number, grid: number, chromaGrid: number): boolean {
  if (!run?.run || run.update || (run.grid ?? 0) !== grid || (run.chromaGrid ?? 0) !== chromaGrid) return false;
  return run.method === method || (run.method === BY_SUB_MODE && method !== FLAT && chromaGrid === 0);
}

/** The type of the blocks that a colour or alpha command codes. */
export function blockType(command: number, alpha: boolean): TypeDescription {
  const commands = alpha ? ALPHA_COMMANDS : COLOR_COMMANDS;
  const { method = FLAT, grid = 0, chromaGrid = 0, update = [] } = commands[command] ?? {};
  const codes = Object.keys(commands).map(Number);
  const runCommand =
    codes.find((code) => repeats(commands[code], method, grid, chromaGrid) && !AVOIDED.includes(code)) ?? -1;
  const bySubMode = commands[runCommand]?.method === BY_SUB_MODE;
  const indexBits = gridBits(grid) + 2 * gridBits(chromaGrid);
  return { method, grid, chromaGrid, indexBits, update, runCommand, bySubMode };
}
