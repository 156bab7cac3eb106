import { convert } from '@x/convert';
import { md5, scratchFolder } from '@x/testkit';
import { build } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../src/workspace';

const scratch = scratchFolder(afterAll);
const sample = readFileSync(join(ROOT, 'tooling/demo/sample.avi'));
const options = { to: 'avif', preset: 'fast', maxFrames: 1, resize: { width: 96 } };

// It counts the kernel modules that start, and those that fail to.
const worker = `
  import { convert } from '@x/convert';
  const counts = { started: 0, failed: 0 };
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, args) {
      counts.failed++;
      const instance = new Instance(...args);
      counts.failed--;
      counts.started++;
      return instance;
    },
  });
  export default {
    async fetch(request) {
      const { bytes, notes } = await convert(await request.arrayBuffer(), ${JSON.stringify(options)});
      return Response.json({ ...counts, bytes: [...bytes], notes: notes.map(({ code }) => code) });
    },
  };`;

/** Bundles the worker as Wrangler does, serves it on loopback, and has it convert the sample. */
async function runInWorkerd(conditions) {
  const outdir = scratch(conditions.join() || 'none');
  const stdin = { contents: worker, resolveDir: import.meta.dirname };
  await build({ stdin, bundle: true, format: 'esm', conditions, loader: { '.wasm': 'copy' }, outdir });
  const kernels = readdirSync(outdir).filter((name) => name.endsWith('.wasm'));
  const modules = [
    '(name = "main.js", esModule = embed "stdin.js")',
    ...kernels.map((name) => `(name = "${name}", wasm = embed "${name}")`),
  ];
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (modules = [${modules}], compatibilityDate = "2025-01-01"))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`;
  writeFileSync(join(outdir, 'config.capnp'), config);
  const program = createRequire(import.meta.url)('workerd').default;
  const server = spawn(program, ['serve', 'config.capnp', '--control-fd=3'], {
    cwd: outdir,
    stdio: ['ignore', 1, 2, 'pipe'],
  });
  onTestFinished(() => void server.kill());
  const { port } = JSON.parse((await once(server.stdio[3], 'data'))[0]);
  const { bytes, ...facts } = await (await fetch(`http://127.0.0.1:${port}`, { method: 'POST', body: sample })).json();
  expect(md5(Uint8Array.from(bytes))).toBe(md5((await convert(sample, options)).bytes));
  return facts;
}

test('in workerd the kernels run, and give the same AVIF', async () => {
  const { started, failed, notes } = await runInWorkerd(['workerd']);
  expect(started).toBeGreaterThanOrEqual(3);
  expect(failed).toBe(0);
  expect(notes).not.toContain('speed');
});

test('without the export condition the plain path runs there, and that is said', async () => {
  expect(await runInWorkerd([])).toMatchObject({ started: 0, notes: expect.arrayContaining(['speed']) });
});
