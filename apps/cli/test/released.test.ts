// Every file that a release wrote opens, whole, in every later release. Each folder is named for its commit.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandIn } from './xcodec';

const folder = join(import.meta.dirname, 'vectors/released');
const files = readdirSync(folder, { recursive: true }).filter((name) => /\.(?!md5)\w+$/.test(name));

test.each(files)('%s gives the frames that it gave then', async (name) => {
  const out = readFileSync(join(folder, `${name}.md5`), 'utf8');
  expect(await commandIn(folder)('hash', name)).toMatchObject({ status: 0, out, err: '' });
});
