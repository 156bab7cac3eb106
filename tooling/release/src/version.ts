// Turns the changesets into versions and changelogs. The apps bundle the libraries, so they move whenever a library does.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { packages, ROOT, type Package } from './workspace';

const CHANGESETS = createRequire(join(ROOT, 'package.json')).resolve('@changesets/cli/bin.js');

/** Returns the packages whose version moved. */
function applyChangesets(): Package[] {
  const before = packages({ apps: true });
  execFileSync(process.execPath, [CHANGESETS, 'version'], { cwd: ROOT, stdio: 'inherit' });
  return packages({ apps: true }).filter(({ version }, i) => version !== before[i].version);
}

const moved = applyChangesets();
const has = (list: Package[], { name }: Package): boolean => list.some((each) => each.name === name);
const apps = packages({ apps: true }).filter((each) => !has(packages(), each) && !has(moved, each));
const stale = apps.filter(({ devDependencies = {} }) => moved.some(({ name }) => name in devDependencies));
if (stale.length > 0) {
  const bumps = stale.map(({ name }) => `'${name}': patch\n`).join('');
  const bundled = moved.map(({ name, version }) => `${name} ${version}`).join(', ');
  writeFileSync(join(ROOT, '.changeset/bundled.md'), `---\n${bumps}---\n\nBuilt with ${bundled}.\n`);
  applyChangesets();
}
