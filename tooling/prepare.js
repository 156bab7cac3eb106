// For `npm install git+...`: builds the command line, which needs no other package but sharp, into dist/.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';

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
pnpm(
  'install',
  '--frozen-lockfile',
  '--ignore-scripts',
  '--filter=./packages/*',
  '--filter=./apps/*',
  '--filter=@x/presets',
);
pnpm('--filter=./packages/*', 'run', 'build');
pnpm('--filter=./apps/*', 'run', 'build');

rmSync('dist', { recursive: true, force: true });
cpSync('apps/cli/dist', 'dist', { recursive: true });
