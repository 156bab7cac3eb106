// x-build: builds the package in the current folder.
//   --kernels   only compile kernels/ into src/generated/
//   --quick     leave the type declarations as they are
import { existsSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { compileKernels } from './kernels';
import { WORKERD_FOLDER, writeWorkerdCopy } from './workerd';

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

async function bundle(quick: boolean): Promise<void> {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8')) as Manifest;
  const outputs = Object.values(manifest.exports).flatMap((each) =>
    typeof each === 'string' ? each : Object.values(each),
  );
  const built = outputs.filter((output) => !output.includes(WORKERD_FOLDER));
  const { build } = await import('tsup');
  await build({
    config: false,
    entry: entriesOf(built),
    format: 'esm',
    target: 'es2022',
    splitting: true,
    removeNodeProtocol: false,
    dts: !quick,
    clean: !quick,
    silent: true,
    // esbuild imports shared chunks for their side effects too. They have none, and users' bundlers warn of it.
    plugins: [
      { name: 'no-bare-imports', renderChunk: (code) => ({ code: code.replace(/^import "\.\/chunk-.*\n/gm, '') }) },
    ],
    esbuildOptions: (options) => void (options.charset = 'utf8'),
  });
  if (built.length < outputs.length) writeWorkerdCopy();
}

export async function main(): Promise<void> {
  const { values: flags } = parseArgs({ options: { kernels: { type: 'boolean' }, quick: { type: 'boolean' } } });
  try {
    await compileKernels();
    if (!flags.kernels) await bundle(flags.quick ?? false);
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  }
}
