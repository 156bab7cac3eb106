// Copies the Opus encoder into src/generated. As published, it imports node:module, which stops a bundler that builds
// for browsers. Its WebAssembly is inline, so it runs in Node too without the part that asks for that.
import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';

const EXPORTS = "export { createEncoder } from 'libopus-wasm';\n";

const withoutNode = {
  name: 'without-node',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: 'absent' }));
    bundler.onLoad({ filter: /./, namespace: 'absent' }, () => ({ contents: '' }));
  },
};

await build({
  stdin: { contents: EXPORTS, resolveDir: import.meta.dirname },
  bundle: true,
  format: 'esm',
  charset: 'utf8',
  minifySyntax: true,
  define: { 'globalThis.process': 'undefined', 'import.meta.url': '""' },
  plugins: [withoutNode],
  outfile: 'src/generated/libopus.js',
  logLevel: 'error',
});
writeFileSync('src/generated/libopus.d.ts', EXPORTS);
