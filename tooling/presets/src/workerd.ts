import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { INLINED } from './inlined';

export const WORKERD_FOLDER = 'dist/workerd';

/** Undoes the `SHIFT` of kernels.ts, which a module that is written by hand lacks. */
function bytesOf(binary: string): Uint8Array {
  const shift = binary.charCodeAt(4) - 1;
  return Buffer.from(binary, 'latin1').map((byte, i) => (i < 4 ? byte : byte - shift));
}

/**
 * Cloudflare's workerd compiles no WebAssembly from bytes, but imports it from files. This copies the built package with
 * each inlined module as such a file.
 */
export function writeWorkerdCopy(): void {
  rmSync(WORKERD_FOLDER, { recursive: true, force: true });
  mkdirSync(WORKERD_FOLDER);
  for (const file of readdirSync('dist').filter((name) => name.endsWith('.js'))) {
    const imports: string[] = [];
    const code = readFileSync(`dist/${file}`, 'utf8').replace(INLINED, (literal) => {
      const name = `wasm${imports.length}`;
      const module = `${file.slice(0, -3)}-${name}.wasm`;
      writeFileSync(`${WORKERD_FOLDER}/${module}`, bytesOf(runInNewContext(literal) as string));
      imports.push(`import ${name} from "./${module}";\n`);
      return name;
    });
    writeFileSync(`${WORKERD_FOLDER}/${file}`, imports.join('') + code);
  }
}
