import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { packages, ROOT } from '../src/workspace';

const filesIn = (folder, pattern) =>
  existsSync(folder)
    ? readdirSync(folder, { recursive: true }).flatMap((name) => (pattern.test(name) ? [join(folder, name)] : []))
    : [];

function importsOf(file) {
  const paths = [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']*)'/g)].map(([, path]) =>
    join(dirname(file), path),
  );
  return paths.flatMap((path) => ['.ts', '.tsx', '/index.ts'].map((ending) => path + ending).find(existsSync) ?? []);
}

test.each(packages({ apps: true }))('$name has no import cycle', ({ folder }) => {
  const [cycles, done] = [[], new Set()];
  const visit = (file, trail) => {
    if (trail.includes(file))
      cycles.push([...trail.slice(trail.indexOf(file)), file].map((each) => relative(folder, each)).join(' > '));
    else if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
    done.add(file);
  };
  for (const part of ['src', 'kernels']) for (const file of filesIn(join(folder, part), /\.tsx?$/)) visit(file, []);
  expect(done.size).toBeGreaterThan(0);
  expect(cycles).toEqual([]);
});

test.each(packages().filter(({ folder }) => existsSync(join(folder, 'kernels'))))(
  '$name has kernels as files for workerd, behind every entry',
  ({ folder, exports }) => {
    for (const entry of Object.values(exports)) expect(Object.keys(entry)).toEqual(['workerd', 'default']);
    const scripts = filesIn(join(folder, 'dist/workerd'), /\.js$/).map((file) => readFileSync(file, 'utf8'));
    expect(scripts.some((code) => code.includes('.wasm"'))).toBe(true);
    expect(scripts.some((code) => code.includes('\\0asm'))).toBe(false);
  },
);

test('links in the docs lead somewhere', () => {
  const folders = [ROOT, ...packages({ apps: true }).map(({ folder }) => folder)];
  const pages = [
    join(ROOT, 'CONTRIBUTING.md'),
    ...folders.flatMap((folder) => [join(folder, 'README.md'), ...filesIn(join(folder, 'docs'), /\.md$/)]),
  ];
  const links = pages.flatMap((page) =>
    [
      ...readFileSync(page, 'utf8')
        .replace(/```.*?```|`.*?`/gs, '')
        .matchAll(/\]\((?!https?:|#)([^)#]+)/g),
    ].map(([, path]) => join(dirname(page), path)),
  );
  expect(links.length).toBeGreaterThan(20);
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
});

test('the patent licence is the same in the root and in the AV1 package, which ships it', () => {
  const { folder, files } = packages().find(({ name }) => name === '@x/av1-min');
  expect(readFileSync(join(folder, 'PATENTS'), 'utf8')).toBe(readFileSync(join(ROOT, 'PATENTS'), 'utf8'));
  expect(files).toContain('PATENTS');
});
