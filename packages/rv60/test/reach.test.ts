// Workers wait only for the lines within a plan's reach. A race would seldom show if it fell short, so this test spoils the rest.
import { frameMd5 } from '@x/testkit';
import { expect, test } from 'vitest';
import { FrameDecoder } from '../src/decoding/frame-decoder';
import { splitPacket } from '../src/syntax/packet';
import { viewPicture } from '../src/decoding/pictures';
import { BORDER } from '../src/portable/geometry';
import { Planes } from '../src/portable/layout';
import { readVector } from './support';

/** Inverts every luma line of a picture from `line` down, and the chroma with it. Doing so twice restores it. */
function invertFrom({ geometry, rows }, picture, line) {
  const { codedHeight, stride } = geometry;
  if (line >= codedHeight) return;
  for (const shift of [0, 1]) {
    const origin = picture + geometry.planeAt(shift) - (BORDER >> shift);
    const top = line ? (line + shift) >> shift : -BORDER >> shift;
    const bytes = rows.workspace.heap.u8.subarray(
      origin + top * stride,
      origin + ((codedHeight + BORDER) >> shift) * stride,
    );
    for (let i = 0; i < bytes.length; i++) bytes[i] ^= 255;
  }
}

test.each(['22-p-fractions', '27-p-two-references', '30-b-both', '31-far-vectors', '32-edges'])(
  'no plan of %s reads below its reach',
  async (name) => {
    const frames = (await readVector(`${name}.rmhd`)).map(({ data }) => splitPacket(data));
    const [plain, spoiled] = [0, 1].map(() => new FrameDecoder(frames[0].header, {}));
    const { rows, geometry } = spoiled;
    for (const coded of frames) {
      const pictures = spoiled.start(true);
      rows.parse(coded, pictures, undefined, (row, length) => {
        const invert = () =>
          [pictures.newest, pictures.older].map((each) => invertFrom(spoiled, each, rows.core.planReach()));
        invert();
        rows.core.reconstructRow(row, length, Planes.All);
        invert();
      });
      const made = viewPicture(rows.workspace.heap, geometry, spoiled.finish(coded.header));
      expect(frameMd5(made)).toBe(frameMd5(plain.decode(coded, true)));
    }
  },
);
