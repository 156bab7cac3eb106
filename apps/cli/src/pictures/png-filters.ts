// Undoes the row filters of the usual kind of PNG: 8-bit RGB or RGBA that is not interlaced. pngjs takes twice as long,
// and no thread can start encoding meanwhile.

const enum Filter {
  None,
  Sub,
  Up,
  Average,
  Paeth,
}

/** `Math.abs` compiles to a branch, which a photograph's noise defeats. */
const magnitude = (value: number): number => (value ^ (value >> 31)) - (value >> 31);

/** Whichever neighbour is nearest to `left + up - corner`. */
function paeth(left: number, up: number, corner: number): number {
  const fromUp = magnitude(left - corner);
  const fromCorner = magnitude(left + up - corner - corner);
  const ifCorner = (fromCorner - fromUp) >> 31;
  const other = up ^ ((up ^ corner) & ifCorner);
  const fromOther = fromUp ^ ((fromUp ^ fromCorner) & ifCorner);
  return left ^ ((left ^ other) & ((fromOther - magnitude(up - corner)) >> 31));
}

/** Fills one channel of a row of RGBA, from every `step`th byte of `data` after its filter's. */
function unfilter(data: Uint8Array, step: number, channel: number, row: Uint8Array, above: Uint8Array): void {
  const filter: Filter = data[0];
  for (let from = 1 + channel, to = channel, left = 0, corner = 0; to < row.length; from += step, to += 4) {
    const up = above[to];
    let guess = 0;
    if (filter === Filter.Paeth) guess = paeth(left, up, corner);
    else if (filter === Filter.Average) guess = (left + up) >> 1;
    else if (filter === Filter.Up) guess = up;
    else if (filter === Filter.Sub) guess = left;
    row[to] = left = (data[from] + guess) & 255;
    corner = up;
  }
}

/** RGBA from inflated picture data with 3 or 4 `channels`. */
export function unfilterRows(data: Uint8Array, width: number, height: number, channels: number): Uint8Array {
  const pixels = new Uint8Array(4 * width * height).fill(255);
  let above = new Uint8Array(4 * width);
  for (let y = 0; y < height; y++) {
    const start = y * (1 + width * channels);
    const line = new Uint8Array(data.buffer, data.byteOffset + start, 1 + width * channels);
    if (line[0] > Filter.Paeth) throw new Error(`row ${y} has the unknown filter ${line[0]}`);
    const row = pixels.subarray(4 * width * y, 4 * width * (y + 1));
    for (let channel = 0; channel < channels; channel++) unfilter(line, channels, channel, row, above);
    above = row;
  }
  return pixels;
}
