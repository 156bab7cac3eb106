import { createFrame, packFrame } from '@x/core';
import { paint } from '@x/testkit';
import { resolve } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';

export const vector = (name = '') => resolve(import.meta.dirname, 'vectors/pictures', name);
export const be32 = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();

export const scene = (width = 37, height = 21, time = 0) =>
  Buffer.from(packFrame(paint(createFrame({ width, height, format: 'RGBA' }), 'scene', time)));

/** sharp, ready to write a test scene in any format. */
export const photo = (width = 37, height = 21, data = scene(width, height)) =>
  sharp(data, { raw: { width, height, channels: 4 } });

export function png({ width = 2, height = 1, depth = 8, type, interlace = 0 }, chunks) {
  const chunk = ([name, body]) => {
    const content = Buffer.concat([Buffer.from(name), Buffer.from(body)]);
    return Buffer.concat([be32(body.length), content, be32(crc32(content))]);
  };
  const all = [['IHDR', [...be32(width, height), depth, type, 0, 0, interlace]], ...chunks, ['IEND', []]];
  return Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), ...all.map(chunk)]);
}

export const idat = (...rows) => ['IDAT', deflateSync(Uint8Array.from(rows))];

/** PNG's picture data for rows of `rowBytes` each. */
export const deflatedRows = (samples, rowBytes) =>
  deflateSync(Uint8Array.from([...samples].flatMap((sample, i) => (i % rowBytes ? sample : [0, sample]))));

export function withSegment(file, marker, body) {
  const head = Buffer.of(255, marker, (body.length + 2) >> 8, body.length + 2);
  return Buffer.concat([file.subarray(0, 2), head, body, file.subarray(2)]);
}

export function psnr(a, b) {
  if (a.length !== b.length) throw new Error(`${a.length} and ${b.length} samples cannot be compared`);
  return 10 * Math.log10((255 ** 2 * a.length) / a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0));
}

/** How Chromium shows a file on grey: the RGB and the milliseconds of each frame, and how often it repeats. */
export function shownIn(page, bytes) {
  return page
    .evaluate(
      async ([list]) => {
        const data = Uint8Array.from(list);
        const head = String.fromCharCode(...data.subarray(0, 12));
        const kind = Object.entries({ PNG: 'png', GIF: 'gif', WEBP: 'webp', ftyp: 'avif' }).find(([mark]) =>
          head.includes(mark),
        );
        const draw = (image, width, height) => {
          const context = new OffscreenCanvas(width, height).getContext('2d');
          context.fillStyle = '#888';
          context.fillRect(0, 0, width, height);
          context.drawImage(image, 0, 0);
          return [...context.getImageData(0, 0, width, height).data.filter((_, i) => i % 4 < 3)];
        };
        const decoder = kind && new ImageDecoder({ data, type: `image/${kind[1]}` });
        await Promise.all([decoder?.tracks.ready, decoder?.completed]);
        const track = decoder?.tracks.selectedTrack;
        if (!(track?.frameCount > 1)) {
          const bitmap = await createImageBitmap(new Blob([data]));
          return { frames: [draw(bitmap, bitmap.width, bitmap.height).join()], width: bitmap.width };
        }
        const shown = { frames: [], durations: [], repeats: String(track.repetitionCount) };
        for (let frameIndex = 0; frameIndex < track.frameCount; frameIndex++) {
          const { image } = await decoder.decode({ frameIndex });
          shown.frames.push(draw(image, image.displayWidth, image.displayHeight).join());
          shown.durations.push(image.duration / 1000);
          image.close();
        }
        return shown;
      },
      [[...bytes]],
    )
    .then((shown) => ({ ...shown, frames: shown.frames.map((frame) => frame.split(',').map(Number)) }));
}

/** ImageDecoder needs a secure context, which a local file is. */
export async function securePage(browser) {
  const page = await browser.newPage();
  await page.goto(`file://${vector()}`);
  return page;
}
