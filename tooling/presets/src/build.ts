// x-build: compiles the kernels of the package in the current folder, and bundles it into dist/.
//   --types   write its type declarations instead, which takes longer and which running it does not need
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { withModulesLast } from './inlined';
import { compileKernels } from './kernels';
import { portableNames } from './portable-names';
import { WORKERD_FOLDER, writeWorkerdCopy } from './workerd';

const DECLARATIONS = '.turbo/declarations';

/** `kernels` declares every member of the machine, also those whose twins come from another package. */
const NAMING_FOLDERS = ['src', 'kernels', 'node_modules/@x/presets/portable', 'node_modules/@x/presets/src'];

interface Manifest {
  /** An entry is a file, or a file for each condition. */
  exports: Record<string, string | Record<string, string>>;
}

/** `./dist/NAME.js` is built from `src/NAME.ts` or `src/NAME/index.ts`. */
function entriesOf(outputs: string[]): Record<string, string> {
  const names = outputs.flatMap((output) => /^\.\/dist\/(.+)\.js$/.exec(output)?.[1] ?? []);
  return Object.fromEntries(
    names.map((name) => [name, existsSync(`src/${name}.ts`) ? `src/${name}.ts` : `src/${name}/index.ts`]),
  );
}

/** Has the native compiler declare each source file, which is far quicker than tsup's, and returns the entries' files. */
function declare(entries: Record<string, string>): Record<string, string> {
  // Packages import sources of the presets, so the root is the repository's.
  const root = '../..';
  const flags = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--rootDir', root];
  rmSync(DECLARATIONS, { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags, '--outDir', DECLARATIONS], {
    stdio: 'inherit',
  });
  const declared = (source: string): string => join(DECLARATIONS, relative(root, source)).replace(/ts$/, 'd.ts');
  return Object.fromEntries(Object.entries(entries).map(([name, source]) => [name, declared(source)]));
}

/** Removes the declarations from dist/, or everything else. Each is cached by its own task. */
function clean(types: boolean): void {
  for (const name of existsSync('dist') ? readdirSync('dist') : []) {
    if (name.endsWith('.d.ts') === types) rmSync(`dist/${name}`, { recursive: true });
  }
}

/** Does what a user's minifier cannot: it folds constants, and shortens the members of portable classes. */
async function shortened(): Promise<object> {
  if (!existsSync('src/portable')) return {};
  // Profiles need the names.
  const names = process.env.KERNEL_NAMES ? [] : await portableNames(NAMING_FOLDERS);
  return { minifySyntax: true, mangleProps: new RegExp(`^(${names.join('|')})$`) };
}

async function bundle(types: boolean): Promise<void> {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8')) as Manifest;
  const outputs = Object.values(manifest.exports).flatMap((each) =>
    typeof each === 'string' ? each : Object.values(each),
  );
  const built = outputs.filter((output) => !output.includes(WORKERD_FOLDER));
  const { build } = await import('tsup');
  const entry = entriesOf(built);
  const shortening = types ? {} : await shortened();
  clean(types);
  await build({
    config: false,
    entry,
    format: 'esm',
    target: 'es2022',
    splitting: true,
    removeNodeProtocol: false,
    dts: types && { only: true, entry: declare(entry) },
    silent: true,
    plugins: [
      // esbuild imports shared chunks for their side effects too. They have none, and users' bundlers warn of it.
      { name: 'no-bare-imports', renderChunk: (code) => ({ code: code.replace(/^import "\.\/chunk-.*\n/gm, '') }) },
      { name: 'modules-last', renderChunk: (code) => ({ code: withModulesLast(code) }) },
    ],
    esbuildOptions: (options) => void Object.assign(options, { charset: 'utf8' }, shortening),
  });
  if (!types && built.length < outputs.length) writeWorkerdCopy();
}

export async function main(): Promise<void> {
  const { values: flags } = parseArgs({ options: { types: { type: 'boolean', default: false } } });
  try {
    if (!flags.types) await compileKernels();
    await bundle(flags.types);
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  }
}
