// Bundles the command with everything that it imports, and with the viewer. Node takes longer to load separate packages
// or ES modules than to convert a small file, and every worker would do it again, so the bundle is CommonJS.
import { notices } from '@x/presets/notices';
import { appendFileSync, chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { build } from 'rolldown';

const OUT = 'dist';
const LAZY = '\0lazy-child-process';

/** The list of codecs is needed even for --help. */
const hasCodecList = (id) => readFileSync(id, 'utf8').includes('/codec"');

const GROUPS = [
  // Each chunk costs a third of a millisecond to load, and every command needs most of these small ones.
  { name: 'core', test: /core.dist.(index|chunk)|bitio.dist/, priority: 1 },
  { name: 'containers', test: /containers.dist.(lazy|node)\.js/, includeDependenciesRecursively: true },
  { name: 'container-parts', test: /containers.dist.chunk/, maxModuleSize: 6500 },
  { name: 'writing', test: /convert.dist.transcode|cli.src.(output.|commands.convert)/ },
  {
    name: 'reading',
    test: /convert.dist.node|cli.src.(input.(open|ffmpeg)|pictures.(kinds|signatures)|pattern|progress)/,
  },
  // Workers load this one too, so it has nothing of the command's.
  { name: 'pipeline', test: (id) => /convert.dist.chunk/.test(id) && !hasCodecList(id) },
  // CommonJS chunks reach each other through getters, and only AV1 has hot TypeScript that would notice.
  { name: 'av1', test: /av1-min.dist.(?!codec)/ },
];

/** commander loads child_process, and with it Node's streams and networking, for a feature that we do not use. */
const lazyChildProcess = {
  name: 'lazy-child-process',
  resolveId: (id, importer) => (id === 'node:child_process' && importer.includes('commander') ? LAZY : null),
  load: (id) =>
    id === LAZY ? "module.exports = new Proxy({}, { get: (_, name) => require('node:child_process')[name] });" : null,
};

/** Compiles every function of every chunk now, for src/launch/loader.ts. */
function saveBytecode(chunks) {
  const { BYTECODE_FOLDER, compile } = createRequire(import.meta.url)(resolve(OUT, 'loader.js'));
  setFlagsFromString('--no-lazy');
  const scripts = chunks.map((chunk) => compile(chunk));
  // V8 refuses bytecode that was saved under other flags.
  setFlagsFromString('--lazy');
  mkdirSync(BYTECODE_FOLDER);
  chunks.forEach((chunk, i) => writeFileSync(join(BYTECODE_FOLDER, `${chunk}.bin`), scripts[i].createCachedData()));
}

rmSync(OUT, { recursive: true, force: true });
const { output } = await build({
  input: ['src/command.ts', 'src/services.ts', 'src/batch-services.ts'],
  // Native code, whose licence also keeps it out of the bundle.
  external: ['sharp'],
  platform: 'node',
  preserveEntrySignatures: false,
  plugins: [lazyChildProcess, notices().emit],
  checks: { pluginTimings: false },
  output: {
    dir: OUT,
    format: 'cjs',
    strict: true,
    dynamicImportInCjs: false,
    codeSplitting: { includeDependenciesRecursively: false, groups: GROUPS },
    // Names make profiles readable.
    minify: !process.env.KERNEL_NAMES,
  },
});
await build({
  input: ['src/launch/main.ts', 'src/launch/worker.ts', 'src/launch/batch-worker.ts', 'src/launch/loader.ts'],
  platform: 'node',
  output: { dir: OUT, format: 'cjs' },
});
chmodSync(join(OUT, 'main.js'), 0o755);
writeFileSync(join(OUT, 'package.json'), '{ "type": "commonjs" }\n');
appendFileSync(join(OUT, 'THIRD-PARTY.md'), '\n## The viewer\n\nIts libraries are in viewer/THIRD-PARTY.md.\n');
cpSync(dirname(fileURLToPath(import.meta.resolve('@x/viewer/index.html'))), join(OUT, 'viewer'), { recursive: true });
saveBytecode(output.flatMap(({ type, fileName }) => (type === 'chunk' ? fileName : [])));
