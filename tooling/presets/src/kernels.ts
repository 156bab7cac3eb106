import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { compile } from './compiler';

const DATA_SECTION = 11;
/**
 * Added to each byte after the magic number, modulo 256. The commonest bytes, 0 and the prefix of SIMD instructions, then need
 * no escape in a string, which saves a twentieth after gzip. `Heap.load` tells the shift from the version that follows.
 */
const SHIFT = 17;
const CACHE = 'node_modules/.cache/kernels';
/** What decides a module besides its sources. */
const COMPILER = [
  'src/compiler.ts',
  'src/division.ts',
  'src/sugar.ts',
  'src/kernels.ts',
  'node_modules/assemblyscript/package.json',
].map((path) => `node_modules/@x/presets/${path}`);

/** A compiled module, kept for as long as its sources have this hash. */
interface Cached {
  sources: string[];
  hash: string;
  text: string;
}

/** The file names of the generated modules that the package's source imports. */
function entries(): string[] {
  const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  const imports = sources.flatMap((name) => [
    ...readFileSync(`src/${name}`, 'utf8').matchAll(/\/generated\/([\w-]+)/g),
  ]);
  return [...new Set(imports.map((match) => `${match[1]}.ts`))].filter((name) => existsSync(`kernels/${name}`));
}

/** Compiles `kernels/NAME.ts` into `src/generated/NAME.ts` wherever the source imports the latter. */
export async function compileKernels(): Promise<void> {
  if (!existsSync('kernels')) return;
  for (const folder of ['src/generated', CACHE]) mkdirSync(folder, { recursive: true });
  for (const file of entries()) writeFileSync(`src/generated/${file}`, await generate(file));
}

async function generate(file: string): Promise<string> {
  const keepsNames = Boolean(process.env.KERNEL_NAMES);
  const path = `${CACHE}/${file}${keepsNames ? '.named' : ''}.json`;
  const cached = existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Cached) : undefined;
  if (cached && cached.hash === hashOf(cached.sources)) return cached.text;
  const { binary, sources } = await compile(`kernels/${file}`, keepsNames);
  if (sectionIds(binary).includes(DATA_SECTION) && !Buffer.from(binary).includes('tablesEnd')) {
    throw new Error(
      `kernels/${file} has static data, which would overwrite the heap; see tablesEnd in docs/portable.md`,
    );
  }
  const fresh: Cached = { sources, hash: hashOf(sources), text: moduleText(binary) };
  writeFileSync(path, JSON.stringify(fresh));
  return fresh.text;
}

function hashOf(sources: string[]): string {
  const texts = [...COMPILER, ...sources].map((path) => existsSync(path) && readFileSync(path, 'utf8'));
  return createHash('sha256').update(JSON.stringify(texts)).digest('hex');
}

function sectionIds(binary: Uint8Array): number[] {
  const ids: number[] = [];
  for (let at = 8; at < binary.length;) {
    ids.push(binary[at++]);
    let size = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      more = binary[at] > 127;
      size |= (binary[at++] & 127) << shift;
    }
    at += size;
  }
  return ids;
}

/** One character a byte: base64 would hide the repeats from gzip and cost a third more. */
function moduleText(binary: Uint8Array): string {
  const shifted = binary.map((byte, i) => (i < 4 ? byte : byte + SHIFT));
  const text = JSON.stringify(Buffer.from(shifted).toString('latin1'));
  return `// Generated from kernels/ by x-build.\nconst binary: string = ${text};\nexport default binary;\n`;
}
