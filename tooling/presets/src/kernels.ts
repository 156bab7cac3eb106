import type { MemoryStream } from 'assemblyscript/asc';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { setFlagsFromString } from 'node:v8';

const FLAGS = [
  ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert', '--enable', 'simd'],
  ...['--runtime', 'stub', '--use', 'abort=', '--importMemory', '--noExportMemory'],
];
const DATA_SECTION = 11;
/**
 * Scalar code can be its own twin, if it keeps to what both compilers accept and reaches memory and kernels only through
 * a file of this name. For the kernels, that file is replaced by kernels/machine.ts.
 */
const PORTABLE_SEAM = `${sep}plain-machine.ts`;

/** The file names of the generated modules that the package's source imports. */
function entries(): string[] {
  const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  const imports = sources.flatMap((name) => [
    ...readFileSync(`src/${name}`, 'utf8').matchAll(/\/generated\/([\w-]+)/g),
  ]);
  return [...new Set(imports.map((match) => `${match[1]}.ts`))].filter((name) => existsSync(`kernels/${name}`));
}

/** Compiles `kernels/NAME.ts` into `src/generated/NAME.ts` wherever the source imports the latter. */
export async function compileKernels(): Promise<void> {
  if (!existsSync('kernels')) return;
  // The compiler is itself WebAssembly, and optimising more than its hottest parts costs more time than it saves.
  setFlagsFromString('--wasm-tiering-budget=200000000');
  mkdirSync('src/generated', { recursive: true });
  for (const file of entries()) {
    const binary = await compile(`kernels/${file}`);
    if (sectionIds(binary).includes(DATA_SECTION)) {
      throw new Error(`kernels/${file} has static data, which would overwrite the heap; pass tables by address`);
    }
    writeFileSync(`src/generated/${file}`, moduleText(binary));
  }
}

async function compile(entry: string): Promise<Uint8Array> {
  const { default: asc } = await import('assemblyscript/asc');
  let binary: Uint8Array = new Uint8Array();
  // Names make profiles readable and cost bytes.
  const names = process.env.KERNEL_NAMES ? ['--debug'] : [];
  const { error, stderr } = await asc.main([entry, '--outFile', 'kernel.wasm', ...FLAGS, ...names], {
    readFile: (name, base) => {
      const path = resolve(base, name);
      if (path.endsWith(PORTABLE_SEAM))
        return `export * from '${relative(dirname(path), 'kernels/machine').replaceAll(sep, '/')}';`;
      return existsSync(path) ? withDecorators(readFileSync(path, 'utf8')) : null;
    },
    writeFile: (_name, contents) => {
      if (typeof contents !== 'string') binary = contents;
    },
  });
  if (error) throw new Error(`${entry}: ${error.message}\n${(stderr as MemoryStream).toString()}`);
  return binary;
}

/** TypeScript tools refuse decorators on functions, so the source spells `@inline` as the last tag of a doc comment. */
function withDecorators(source: string): string {
  return source.replace(/@inline(\s*)\*\//g, '$1*/ @inline');
}

function sectionIds(binary: Uint8Array): number[] {
  const ids: number[] = [];
  for (let at = 8; at < binary.length;) {
    ids.push(binary[at++]);
    let size = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      more = binary[at] > 127;
      size |= (binary[at++] & 127) << shift;
    }
    at += size;
  }
  return ids;
}

/** One character a byte: base64 would hide the repeats from gzip and cost a third more. */
function moduleText(binary: Uint8Array): string {
  const text = JSON.stringify(Buffer.from(binary).toString('latin1'));
  return `// Generated from kernels/ by x-build.\nconst binary: string = ${text};\nexport default binary;\n`;
}
