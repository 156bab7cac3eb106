import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';

export const WORKERD_FOLDER = 'dist/workerd';

/** An inlined WebAssembly module. The bundler picks the shortest of the three quotes, and a template has many lines. */
const INLINED = /^var ([\w$]+) = ((["'`])\\0asm(?:\\.|[^\\])*?\3);$/gm;

/**
 * Cloudflare's workerd compiles no WebAssembly from bytes, but imports it from files. This copies the built package with
 * each inlined module as such a file.
 */
export function writeWorkerdCopy(): void {
  rmSync(WORKERD_FOLDER, { recursive: true, force: true });
  mkdirSync(WORKERD_FOLDER);
  for (const file of readdirSync('dist').filter((name) => name.endsWith('.js'))) {
    const code = readFileSync(`dist/${file}`, 'utf8').replace(INLINED, (_, name: string, literal: string) => {
      const module = `${file.slice(0, -3)}-${name}.wasm`;
      writeFileSync(`${WORKERD_FOLDER}/${module}`, runInNewContext(literal) as string, 'latin1');
      return `import ${name} from "./${module}";`;
    });
    writeFileSync(`${WORKERD_FOLDER}/${file}`, code);
  }
}
