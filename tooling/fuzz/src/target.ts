import { codecs } from '@x/convert';
import { CodecError } from '@x/core';
import type { Random } from '@x/testkit';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const ROOT = resolve(import.meta.dirname, '../../..');

/** Makes one input from `random` and tries it. Throws unless the product behaved; returns whether it saw a fault. */
export type Attempt = (random: Random) => Promise<boolean> | boolean;

/** Low, so that a header which asks for much is refused and not obeyed. */
export const LIMITS = { maxPixels: 2 ** 18, maxPacketBytes: 2 ** 22 };

/** Lets through any error but the typed one. */
export function expectTyped(error: unknown): CodecError {
  if (error instanceof CodecError) return error;
  throw error;
}

/** The files of a folder, relative to the repository, whose names match. */
export function readSeeds(folder: string, pattern: RegExp): Buffer[] {
  const path = resolve(ROOT, folder);
  return readdirSync(path).flatMap((name) => (pattern.test(name) ? [readFileSync(resolve(path, name))] : []));
}

/** The test vectors of all codecs, since one package may have those of two. */
export function readVectors(): Buffer[] {
  const folders = codecs.map(({ name }) => `packages/${name}/test/vectors`);
  return folders.flatMap((folder) =>
    existsSync(resolve(ROOT, folder)) ? readSeeds(folder, /\.(avi|rmhd|rmvb|rm|bmp)$/) : [],
  );
}
