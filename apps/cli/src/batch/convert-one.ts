import type { Sink } from '@x/containers/lazy';
import { convert, type Converted } from '@x/convert';
import type { Service } from '@x/core';
import { convertOptions, type ConvertFlags } from '../flags';
import { withInput } from '../input/open';

/** What all files of a batch share. It is plain data. */
export interface Recipe {
  to: string;
  flags: ConvertFlags;
}

/** Without a `sink`, the result has the bytes. */
export function convertOne(path: string, { to, flags }: Recipe, sink?: Sink): Promise<Converted> {
  return withInput(path, flags, (input) => convert(input, { ...convertOptions(flags), to, sink }));
}

/** Has a worker convert whole pictures, each on that one thread. */
export const pictureService: Service<Recipe, { convert(path: string): Promise<Converted> }> = {
  name: 'cli/pictures',
  create: ({ to, flags }) => ({ convert: (path) => convertOne(path, { to, flags: { ...flags, threads: 1 } }) }),
};
