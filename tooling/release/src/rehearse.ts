// Takes a clone of the committed tree through two releases, against a registry on loopback that is thrown away.
import { scratchFolder } from '@x/testkit';
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packages, ROOT } from './workspace';

/** The last line that runs on Node 20. It is fetched here, to keep it out of everybody's install. */
const VERDACCIO = 'verdaccio@6.1.6';

const scratch = scratchFolder((remove) => process.on('exit', remove));
const clone = scratch('clone');
/** The settings that pnpm passes to its scripts would misdirect the package managers that this one starts. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm|pnpm)_/i.test(name)));

function run(cwd: string, program: string, ...args: string[]): string {
  console.log(`$ ${program} ${args.join(' ')}`);
  mkdirSync(cwd, { recursive: true });
  if (!existsSync(join(cwd, 'package.json')) && program === 'npm') writeFileSync(join(cwd, 'package.json'), '{}');
  return execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28 });
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Starts the registry, and returns the .npmrc lines that send @x, and nothing else, to it. */
async function startRegistry(): Promise<string> {
  const host = `127.0.0.1:${await freePort()}`;
  const rules = { '@x/*': { access: '$all', publish: '$all' } };
  run(scratch('registry'), 'npm', 'install', VERDACCIO);
  writeFileSync(
    scratch('registry/config.yaml'),
    JSON.stringify({ storage: './storage', packages: rules, web: { enable: false } }),
  );
  const args = ['node_modules/verdaccio/bin/verdaccio', '--config', 'config.yaml', '--listen', host];
  const registry = spawn(process.execPath, args, { cwd: scratch('registry'), stdio: 'ignore' });
  registry.unref();
  process.prependListener('exit', () => registry.kill());
  for (let tries = 0; !(await fetch(`http://${host}/-/ping`).catch(() => undefined)); tries++) {
    assert(tries < 120, 'the registry did not start');
    await sleep(500);
  }
  return `@x:registry=http://${host}/\n//${host}/:_authToken=rehearsal\n`;
}

/** Releases what the clone's changesets ask for, and returns the packages whose version moved. */
function release(): string[] {
  const before = packages({ apps: true, root: clone });
  run(clone, 'pnpm', 'release:version');
  run(clone, 'git', 'add', '--all');
  run(clone, 'git', 'commit', '--allow-empty', '--message', 'Version packages');
  run(clone, 'pnpm', 'release:publish');
  const after = packages({ apps: true, root: clone });
  const moved = after.filter(({ version }, i) => version !== before[i].version);
  for (const { name, version } of after) assert.equal(run(clone, 'npm', 'view', name, 'version').trim(), version);
  for (const { folder, version } of moved)
    assert.match(readFileSync(join(folder, 'CHANGELOG.md'), 'utf8'), new RegExp(`## ${version}`));
  console.log(`  released ${moved.map(({ name, version }) => `${name}@${version}`).join(' ')}`);
  return moved.map(({ name }) => name);
}

function tryCommand(project: string): void {
  const sample = join(ROOT, 'tooling/demo/sample.avi');
  const xcodec = (...args: string[]): string => run(project, join(project, 'node_modules/.bin/xcodec'), ...args);
  assert.equal(xcodec('hash', sample), readFileSync(sample.replace(/avi$/, 'md5'), 'utf8'));
  for (const output of ['out.webm', 'out.rmhd', 'out.png']) xcodec('convert', sample, output, '--threads', '2');
  assert.match(xcodec('check', 'out.rmhd', 'out.png'), /ok, 40 frames/);
}

async function tryViewer(project: string): Promise<void> {
  const server = spawn(join(project, 'node_modules/.bin/xcodec'), ['view', '--no-open'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    const [address] = (await once(server.stdout, 'data', { signal: AbortSignal.timeout(60_000) })) as [Buffer];
    assert.match(await (await fetch(address.toString().trim())).text(), /<script/);
  } finally {
    server.kill();
  }
}

const npmrc = await startRegistry();
run(scratch(), 'git', 'clone', ROOT, clone);
run(clone, 'git', 'config', 'user.name', 'Release rehearsal');
run(clone, 'git', 'config', 'user.email', 'rehearsal@localhost');
writeFileSync(join(clone, '.npmrc'), npmrc);
run(clone, 'pnpm', 'install', '--frozen-lockfile');
release();

// A release outside the range that dependents ask for must move them and the apps, which bundle it, and nothing else.
writeFileSync(join(clone, '.changeset/rehearsal.md'), "---\n'@x/bitio': major\n---\n\nA rehearsed break.\n");
const dependents = packages().filter(
  ({ name, dependencies = {} }) => name === '@x/bitio' || '@x/bitio' in dependencies,
);
assert.deepEqual(release(), [...dependents.map(({ name }) => name), '@x/cli', '@x/viewer']);

for (const [name, wanted] of [
  ['from-registry', '@x/cli'],
  ['from-git', `git+file://${ROOT}`],
]) {
  mkdirSync(scratch(name));
  writeFileSync(scratch(`${name}/.npmrc`), npmrc);
  run(scratch(name), 'npm', 'install', wanted);
  tryCommand(scratch(name));
  await tryViewer(scratch(name));
}
console.log('The rehearsal passed.');
