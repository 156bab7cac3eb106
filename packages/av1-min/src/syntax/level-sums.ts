// Where the sums of level-contexts.ts are kept.
import { COEF_STRIDE } from '../layout';
import type { Workspace } from '../workspace';

/** Entries that a table of sums needs before its first, for updates that fall off the top. */
export const SUMS_MARGIN = 4 * COEF_STRIDE + 8;
/** Entries in a table of sums, margin included. */
export const SUMS_LENGTH = SUMS_MARGIN + 32 * COEF_STRIDE;

/** The address of a workspace's table of sums, past its margin. Whatever uses it leaves it clear. */
export function levelSums(workspace: Workspace): number {
  return workspace.buffer('level sums', 2 * SUMS_LENGTH) + 2 * SUMS_MARGIN;
}
