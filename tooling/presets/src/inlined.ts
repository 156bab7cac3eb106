// WebAssembly modules as strings in bundled code.

/** An inlined module. The bundler picks the shortest of the three quotes, and a template has many lines. */
export const INLINED = /(["'`])\\0asm(?:\\.|[^\\])*?\1/g;

/**
 * Moves the inlined modules to the end of a chunk, in functions, which are hoisted. In the midst of the scripts a module hides
 * their repeats from gzip, which costs up to a kilobyte.
 */
export function withModulesLast(code: string): string {
  const functions: string[] = [];
  const rest = code.replace(INLINED, (literal) => {
    const name = `inlinedModule${functions.length}`;
    functions.push(`function ${name}() {\n  return ${literal};\n}\n`);
    return `/* @__PURE__ */ ${name}()`;
  });
  return rest + functions.join('');
}
