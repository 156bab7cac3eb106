/** A way to paint a block, with the commands that code it. */
export class BlockType {
  /** Its place among its plane's types. */
  index: i32 = 0;
  method: i32 = 0;
  grid: i32 = 0;
  chromaGrid: i32 = 0;
  /** The bits of all its grids, and of one chroma grid. */
  indexBits: i32 = 0;
  chromaBits: i32 = 0;
  /** The command for one block with new colours, and the variables that it updates. */
  command: i32 = 0;
  readonly update: Uint8Array = new Uint8Array(7);
  updateCount: i32 = 0;
  /** The command for a run of blocks that keep the colours, or -1; and whether that run depends on the sub-mode. */
  runCommand: i32 = 0;
  isBySubMode: boolean = false;
  /** What the search found for the block at hand. */
  readonly values: Int32Array = new Int32Array(7);
  likelyCost: f64 = 0;
}
