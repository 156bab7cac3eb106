// Bundles the command with everything that it imports, and with the viewer. Finding and loading separate packages
// would take Node longer than converting a small file does, and every worker would do it again.
import { build } from 'esbuild';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const OUT = 'dist';

/**
 * Importing one of Node's modules evaluates all its lazy exports, which `require` does not. commander asks for
 * child_process, and so for most of Node's networking, for a feature that we do not use; it gets it on first use.
 */
const builtins = {
  name: 'builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, importer }) => ({
      path: path === 'node:child_process' && importer.includes('commander') ? `lazy ${path}` : path,
      namespace: 'builtin',
    }));
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => {
      const module = `process.getBuiltinModule('${path.replace('lazy ', '')}')`;
      const value = path.startsWith('lazy ') ? `new Proxy({}, { get: (_, name) => ${module}[name] })` : module;
      return { contents: `module.exports = ${value};` };
    });
  },
};

/** The licence of each library that is in the bundle. */
function licences(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `## ${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
  });
}

rmSync(OUT, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ['src/main.ts', 'src/worker.ts'],
  outdir: OUT,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  charset: 'utf8',
  // Names make profiles readable.
  minify: !process.env.KERNEL_NAMES,
  metafile: true,
  plugins: [builtins],
  banner: { js: 'const require = process.getBuiltinModule;' },
});
writeFileSync(
  join(OUT, 'THIRD-PARTY.md'),
  ['# Bundled libraries', ...licences(Object.keys(metafile.inputs))].join('\n\n'),
);
cpSync(dirname(fileURLToPath(import.meta.resolve('@x/viewer/index.html'))), join(OUT, 'viewer'), { recursive: true });
