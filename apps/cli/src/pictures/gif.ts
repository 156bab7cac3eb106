const [EXTENSION, IMAGE] = [0x21, 0x2c];
const HAS_PALETTE = 0x80;

const paletteBytes = (flags: number): number => (flags & HAS_PALETTE ? 6 << (flags & 7) : 0);

/** Whether a GIF file ends inside a block. sharp gives the frames before that without a word. */
export function isCutGif(file: Buffer): boolean {
  let at = 13 + paletteBytes(file[10]);
  while (file[at] === EXTENSION || file[at] === IMAGE) {
    // After its header, each is a chain of pieces that start with their lengths.
    at += file[at] === IMAGE ? 11 + paletteBytes(file[at + 9]) : 2;
    while (file[at] > 0) at += 1 + file[at];
    at++;
  }
  return at > file.length;
}
