// Compiles kernels, and the portable code that they import, with AssemblyScript.
import type { MemoryStream } from 'assemblyscript/asc';
import { existsSync, readFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { withRealDivisions } from './division';
import { withoutSugar } from './sugar';

const RUNTIME = '@x/presets/kernels/runtime';
const BUILT_INS = {
  Math: 'PortableMath',
  Int8Array: 'I8Array',
  Uint8Array: 'U8Array',
  Int16Array: 'I16Array',
  Uint16Array: 'U16Array',
  Int32Array: 'I32Array',
  Float32Array: 'F32Array',
  Float64Array: 'F64Array',
  __new: 'allocateObject',
};
const FLAGS = [
  ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert', '--uncheckedBehavior', 'always', '--enable', 'simd'],
  ...['--runtime', 'stub', '--use', 'abort=', '--importMemory', '--noExportMemory'],
  // An address is a 32-bit integer here, whichever type it has.
  ...['--disableWarning', '201'],
  ...Object.entries(BUILT_INS).flatMap(([name, ours]) => ['--use', `${name}=~lib/${RUNTIME}/${ours}`]),
];

/** A module, and the files that it was made from. */
export interface Compiled {
  binary: Uint8Array;
  sources: string[];
}

/** Compiles the entry at this path. With `keepsNames`, profiles are readable and the module is larger. */
export async function compile(entry: string, keepsNames = false): Promise<Compiled> {
  // The compiler is itself WebAssembly, and optimising more than its hottest parts costs more time than it saves.
  setFlagsFromString('--wasm-tiering-budget=200000000');
  const { default: asc } = await import('assemblyscript/asc');
  const compiled: Compiled = { binary: new Uint8Array(), sources: [] };
  const names = keepsNames ? ['--debug'] : [];
  const { error, stderr } = await asc.main([entry, '--outFile', 'kernel.wasm', ...FLAGS, ...names], {
    readFile: async (name, base) => {
      const path = resolve(base, name);
      if (!existsSync(path)) return null;
      compiled.sources.push(relative('.', path));
      let source = readFileSync(path, 'utf8');
      if (relative('.', path).split(sep).includes('portable'))
        source = await withRealDivisions(await withoutSugar(source));
      if (path === resolve(entry)) source += `\nimport '${RUNTIME}';`;
      return withDecorators(source);
    },
    writeFile: (_name, contents) => {
      if (typeof contents !== 'string') compiled.binary = contents;
    },
  });
  if (error) throw new Error(`${entry}: ${error.message}\n${(stderr as MemoryStream).toString()}`);
  return compiled;
}

/** TypeScript tools refuse decorators on functions, so the source spells `@inline` as the last tag of a doc comment. */
function withDecorators(source: string): string {
  return source.replace(/@inline(\s*)\*\//g, '$1*/ @inline');
}
