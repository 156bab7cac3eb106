import { rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pack, ROOT } from './workspace';

const folder = join(ROOT, 'out/tarballs');
rmSync(folder, { recursive: true, force: true });
for (const path of pack(folder).values()) console.log(relative('.', path));
