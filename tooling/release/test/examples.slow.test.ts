import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { codeBlocks, packages, ROOT, withDependencies } from '../src/workspace';

/** Makes an example a module, in which `frames` is not the window's. */
const AFTERWORD = "export declare var frames: import('@x/core').Frame[];";
const CANNOT_FIND_NAME = [2304, 2552, 18004];

test("the READMEs' examples compile under strict TypeScript", () => {
  const examples = new Map();
  for (const folder of [ROOT, ...packages().map((each) => each.folder)]) {
    codeBlocks(join(folder, 'README.md'), 'js', 'ts').forEach((code, i) => {
      const name = `${relative(ROOT, folder).replace('/', '-')}-README-${i}.ts`;
      // Only a package's first example has to stand alone.
      examples.set(join(import.meta.dirname, name), {
        code: `${code}\n${AFTERWORD}`,
        isWhole: i === 0 || folder === ROOT,
      });
    });
  }
  const options = { strict: true, skipLibCheck: true, target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (path) => examples.get(path)?.code ?? readFile(path);
  const program = ts.createProgram([...examples.keys()], options, host);
  const errors = ts
    .getPreEmitDiagnostics(program)
    .filter(({ file, code }) => !CANNOT_FIND_NAME.includes(code) || examples.get(file.fileName).isWhole);
  expect(examples.size).toBeGreaterThan(15);
  expect(ts.formatDiagnostics(errors, host)).toBe('');
});

test("the README's install line has all that its Snow example needs", () => {
  const [, listed] = /x-\{(.*?)\}/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));
  const example = codeBlocks(join(ROOT, 'README.md'), 'js').find((code) => code.includes('SnowDecoder'));
  const needed = new Set(example.match(/@x\/[\w-]+/g).flatMap(withDependencies));
  expect(new Set(listed.split(',').map((name) => `@x/${name}`))).toEqual(needed);
});
