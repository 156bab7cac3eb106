// Builds what a script needs, quietly, and then runs it. Plain JavaScript, since nothing is built yet.
//   run.js start [ARG...]            the command line, or without arguments the demo
//   run.js TOOL SCRIPT [ARG...]      tooling/TOOL/src/SCRIPT.ts
import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const root = resolve(import.meta.dirname, '..');
const cli = resolve(root, 'apps/cli/dist/main.js');

function build(name) {
  if (!existsSync(cli)) console.error('Building the packages, which takes a few minutes the first time...');
  const turbo = createRequire(import.meta.url).resolve('turbo/bin/turbo');
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1' };
  const tasks = name === 'release' ? ['build', 'types'] : ['build'];
  const args = [turbo, 'run', ...tasks, `--filter=@x/${name}...`, '--output-logs=errors-only', '--concurrency=100%'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, env, encoding: 'utf8' });
  if (status === 0) return;
  console.error(stdout, stderr);
  process.exit(1);
}

function script(tool, name) {
  const folder = resolve(root, 'tooling', tool);
  const tsx = pathToFileURL(createRequire(`${folder}/`).resolve('tsx'));
  return ['--import', tsx.href, resolve(folder, 'src', `${name}.ts`)];
}

let [tool, ...args] = process.argv.slice(2);
if (tool === 'start' && args.length === 0) [tool, ...args] = ['demo', 'main'];
const program = tool === 'start' ? [cli] : script(tool, args.shift());
if (args[0] === '--') args.shift();
build(tool === 'start' ? 'cli' : tool);

// pnpm runs scripts in the root; file names are meant from where the user is.
const child = spawn(process.execPath, [...program, ...args], { cwd: process.env.INIT_CWD, stdio: 'inherit' });
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
child.on('exit', (status) => process.exit(status ?? 1));
