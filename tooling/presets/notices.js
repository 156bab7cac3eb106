import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The files in which one of our packages has notices that must go wherever its code goes. */
const OWN_NOTICES = ['THIRD-PARTY.md', 'PATENTS'];

const quoted = (text) => `\`\`\`text\n${text.trim()}\n\`\`\``;

function noticesOf(folder) {
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const { name, version, license, repository, homepage } = JSON.parse(read('package.json'));
  if (!folder.includes('node_modules')) {
    const files = OWN_NOTICES.filter((file) => existsSync(join(folder, file)));
    return files.map((file) =>
      file === 'PATENTS'
        ? `## Patents: ${name}\n\n${quoted(read(file))}`
        : read(file).replace(/^# .*/, `## In ${name}`),
    );
  }
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  const source = (repository?.url ?? repository ?? homepage)
    .replace(/^git\+/, '')
    .replace(/^(github:)?(?=[\w-]+\/[\w.-]+$)/, 'https://github.com/');
  return [`## ${name} ${version} (${license})\n\nSource: ${source}${file ? `\n\n${quoted(read(file))}` : ''}`];
}

/**
 * Bundler plugins that write THIRD-PARTY.md from the modules that are in a bundle. `emit` goes into the main build, and
 * `collect` into those that it starts for its workers.
 */
export function notices() {
  const folders = new Set();
  function generateBundle(_, bundle) {
    for (const path of Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? [])) {
      const [folder] =
        /^[^\0].*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+|^[^\0].*[\\/]packages[\\/][^\\/]+(?=[\\/]dist[\\/])/.exec(
          path,
        ) ?? [];
      if (folder) folders.add(folder);
    }
  }
  const emit = {
    name: 'emit-notices',
    generateBundle(options, bundle) {
      generateBundle(options, bundle);
      const sections = ['# Third-party notices', ...[...folders].flatMap(noticesOf).sort()];
      this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY.md', source: `${sections.join('\n\n')}\n` });
    },
  };
  return { emit, collect: { name: 'collect-notices', generateBundle } };
}
