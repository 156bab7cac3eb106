import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../../..');

export interface Package {
  name: string;
  version: string;
  folder: string;
  exports?: Record<string, string | Record<string, string>>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

/** The packages that are published: the libraries, and with `apps` the command line and the viewer. */
export function packages({ apps = false, root = ROOT } = {}): Package[] {
  return (apps ? ['packages', 'apps'] : ['packages'])
    .flatMap((group) => readdirSync(join(root, group)).map((name) => join(root, group, name)))
    .map((folder) => ({ ...(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Package), folder }));
}

/** The names of a package and of all the @x packages that it needs. */
export function withDependencies(name: string): string[] {
  const needs = Object.keys(packages({ apps: true }).find((each) => each.name === name)?.dependencies ?? {});
  return [...new Set([name, ...needs.filter((need) => need.startsWith('@x/')).flatMap(withDependencies)])];
}

/** Packs every published package, as built, into `folder`. Returns the tarballs by package name. */
export function pack(folder: string): Map<string, string> {
  const filters = packages({ apps: true }).map(({ name }) => `--filter=${name}`);
  execFileSync('pnpm', [...filters, 'pack', '--pack-destination', folder], { cwd: ROOT, stdio: 'pipe' });
  return new Map(
    packages({ apps: true }).map(({ name, version }) => [name, join(folder, `x-${name.slice(3)}-${version}.tgz`)]),
  );
}

/** The code blocks of a Markdown file that are in one of these languages. */
export function codeBlocks(path: string, ...languages: string[]): string[] {
  const blocks = [...readFileSync(path, 'utf8').matchAll(/^```(\w*)\n(.*?)^```/gms)];
  return blocks.filter(([, language]) => languages.includes(language)).map(([, , code]) => code);
}
