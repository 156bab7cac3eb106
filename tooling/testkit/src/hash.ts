import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Picture } from './content';

export function md5(bytes: Uint8Array): string {
  return createHash('md5').update(bytes).digest('hex');
}

/** The MD5 of a frame's packed planes, as in a vector's .md5 file. */
export function frameMd5(picture: Picture): string {
  const hash = createHash('md5');
  for (const { data, width, height, stride } of picture.planes) {
    const length = picture.format === 'RGBA' ? 4 * width : width;
    for (let y = 0; y < height; y++) hash.update(data.subarray(y * stride, y * stride + length));
  }
  return hash.digest('hex');
}

/** The lines of the .md5 file beside a vector. */
export function expectedMd5s(vectorPath: string): string[] {
  return readFileSync(vectorPath.replace(/\.\w+$/, '.md5'), 'utf8')
    .trim()
    .split('\n');
}
