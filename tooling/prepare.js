// For `npm install git+...`: builds the command line into dist/ as one bundle that needs no other package.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

// pnpm also runs `prepare` after each install in the workspace, where there is nothing to do.
// npm runs it twice in its own clone, and the second time the work is done.
const inWorkspace = process.env.npm_config_user_agent?.startsWith('pnpm/') || process.env.XCODEC_PREPARING;
if (inWorkspace || (process.env.npm_command === 'install' && existsSync('dist/main.js'))) process.exit(0);

const { packageManager } = JSON.parse(readFileSync('package.json', 'utf8'));
// npm passes its own settings down, such as --global or --omit, and they would misdirect pnpm.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_config_(?!registry|cache|userconfig)/i.test(name),
);
const env = {
  ...Object.fromEntries(inherited),
  XCODEC_PREPARING: '1',
  CI: 'true',
  npm_config_verify_deps_before_run: 'false',
};
const pnpm = (...args) =>
  execFileSync('npx', ['-y', packageManager, ...args], {
    env,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });

// The test kit and the benchmark are left out: their peers are hundreds of megabytes.
const products = ['--filter=./packages/*', '--filter=./apps/*'];
pnpm('install', '--frozen-lockfile', '--ignore-scripts', ...products, '--filter=@x/presets');
pnpm(...products, 'run', 'build');

rmSync('dist', { recursive: true, force: true });
createRequire(resolve('tooling/presets/package.json'))('esbuild').buildSync({
  entryPoints: ['apps/cli/dist/main.js', 'apps/cli/dist/worker.js'],
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  define: { 'import.meta.resolve': 'resolveViewer' },
  banner: {
    js: `import { createRequire as makeRequire } from 'node:module';
const require = makeRequire(import.meta.url);
const resolveViewer = () => new URL('viewer/index.html', import.meta.url).href;`,
  },
});
cpSync('apps/viewer/dist', 'dist/viewer', { recursive: true });
