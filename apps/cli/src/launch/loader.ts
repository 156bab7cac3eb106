// Loads the bundle's CommonJS chunks with the bytecode that the build saved for them. Compiling their source would be
// half the time of a small conversion, and Node 20 keeps no such cache itself.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

interface Module {
  exports: unknown;
}

type Wrapper = (exports: unknown, require: (id: string) => unknown, module: Module, filename: string) => void;

const modules = new Map<string, Module>();

/** Bytecode suits only the Node that made it. Any other finds none, and compiles the source. */
export const BYTECODE_FOLDER = join(__dirname, `bytecode-${process.version}-${process.platform}-${process.arch}`);

export function compile(chunk: string, cachedData?: Buffer): Script {
  const filename = join(__dirname, chunk);
  const source = `(function (exports, require, module, __filename) {${readFileSync(filename, 'utf8')}\n})`;
  return new Script(source, { filename, cachedData });
}

/** Stands in for `require`. */
export function load(id: string): unknown {
  // require is slower, since it also wraps the module for ES imports, but sharp, Node 21 and Node 22.0 need it.
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the bundle is CommonJS
  if (!id.startsWith('./')) return process.getBuiltinModule?.(id) ?? require(id);
  let module = modules.get(id);
  if (!module) {
    modules.set(id, (module = { exports: {} }));
    const bytecode = join(BYTECODE_FOLDER, `${id}.bin`);
    const run = compile(id, existsSync(bytecode) ? readFileSync(bytecode) : undefined).runInThisContext() as Wrapper;
    run(module.exports, load, module, join(__dirname, id));
  }
  return module.exports;
}
