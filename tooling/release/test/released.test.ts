import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

/** By entry, the values that d7a0971 exported. They stay for good. */
const RELEASED = JSON.parse(readFileSync(`${import.meta.dirname}/released-exports.json`, 'utf8'));

test.each(Object.entries(RELEASED))('@x/%s keeps its released exports', async (entry, names) => {
  expect(Object.keys(await import(`@x/${entry}`))).toEqual(expect.arrayContaining(names));
});
