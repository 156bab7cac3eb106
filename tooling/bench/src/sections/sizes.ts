import { allowedKilobytes, BUNDLES, gzippedKilobytes } from '../bundles';
import type { Section } from '../page';

export function sizes(section: Section): Promise<void> {
  section.text(
    'Minified by esbuild and gzipped, with the kernels, their plain twins and all that they import. AVIF fetches its twins only where SIMD cannot run, so they do not count. The tests hold the budgets.',
  );
  const rows = BUNDLES.map((each) => [
    each.title,
    gzippedKilobytes(each).toFixed(1),
    allowedKilobytes(each).toFixed(0),
  ]);
  section.table(['Import', 'kB', 'Budget'], rows);
  return Promise.resolve();
}
