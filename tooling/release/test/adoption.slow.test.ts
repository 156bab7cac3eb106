// The packed packages, used as a newcomer would use them: outside the repository, from their READMEs.
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { MemorySink, openDemuxer, RealMediaMuxer } from '@x/containers';
import { missing, scratchFolder } from '@x/testkit';
import { launchChromium } from '@x/testkit/browser';
import { buildSync } from 'esbuild';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { publint } from 'publint';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { codeBlocks, pack, packages, ROOT, withDependencies } from '../src/workspace';

const scratch = scratchFolder(afterAll);
const sample = join(ROOT, 'tooling/demo/sample.avi');
const RV40 = 'packages/rv40/test/vectors/13-b-both';
const noChromium = missing('chromium');
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm|pnpm)_/i.test(name)));
const inProject = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
let tarballs, browser;

beforeAll(async () => {
  tarballs = pack(scratch('tarballs'));
  if (!noChromium) browser = await launchChromium();
});
afterAll(() => browser?.close());

/** An empty project with only these packages and those that they need. */
function install(...names) {
  const project = scratch(names.map((name) => name.slice(3)).join('+'));
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  inProject(
    project,
    'npm',
    'install',
    '--prefer-offline',
    '--no-audit',
    ...[...new Set(names.flatMap(withDependencies))].map((each) => tarballs.get(each)),
  );
  return project;
}

/** Runs an example as JavaScript, and returns what it prints. */
function runExample(project, code) {
  const { outputFiles } = buildSync({ stdin: { contents: code, loader: 'ts' }, write: false });
  writeFileSync(join(project, 'example.js'), outputFiles[0].text);
  return inProject(project, process.execPath, 'example.js');
}

/** What a page's example logs, each value as JSON, so that Node and Chromium can be compared. */
const CAPTURE = 'globalThis.logged = []; console.log = (...values) => globalThis.logged.push(JSON.stringify(values));';

async function runPage(server) {
  onTestFinished(() => server.close());
  const page = await browser.newPage();
  const failed = new Promise((_, reject) => page.on('pageerror', reject));
  const finished = new Promise((resolve) =>
    page.on('console', (message) => message.type() === 'info' && resolve(message.text())),
  );
  await page.addInitScript(CAPTURE);
  await page.goto(server.resolvedUrls.local[0]);
  return Promise.race([finished, failed]).finally(() => page.close());
}

test.each(packages())('$name is clean under publint and attw', async ({ name }) => {
  const bytes = new Uint8Array(readFileSync(tarballs.get(name)));
  expect((await publint({ pack: { tarball: bytes.buffer }, strict: true })).messages).toEqual([]);
  const { types, problems } = await checkPackage(createPackageFromTarballData(bytes));
  expect(types).toEqual({ kind: 'included' });
  // The packages are ES modules only, as in attw's `esm-only` profile.
  expect(problems.filter(({ resolutionKind }) => !['node10', 'node16-cjs'].includes(resolutionKind))).toEqual([]);
});

// The player needs a page, and has tests of its own below.
describe.each(packages().filter(({ name }) => name !== '@x/player'))('$name', ({ name, folder }) => {
  const [example] = codeBlocks(join(folder, 'README.md'), 'js', 'ts');
  const reporting = `${example}\nconsole.info(globalThis.logged.join());`;
  let project, expected;

  beforeAll(() => {
    project = install(name);
    expected = runExample(project, CAPTURE + reporting).trim();
  });

  test("runs its README's first example in Node", () => expect(expected).toMatch(/^\[.+\]$/));

  describe.skipIf(noChromium)('runs it in Chromium', () => {
    const settings = () => ({
      root: project,
      logLevel: 'silent',
      server: { host: '127.0.0.1' },
      preview: { host: '127.0.0.1' },
    });
    const page = '<script type="module" src="/example.js"></script>';
    beforeAll(() => writeFileSync(join(project, 'index.html'), page));

    test("through Vite's development server", async () => {
      expect(await runPage(await (await createServer(settings())).listen())).toBe(expected);
    });

    test("through Vite's build", async () => {
      await build(settings());
      expect(await runPage(await preview(settings()))).toBe(expected);
    });

    test.each([{}, { 'Content-Security-Policy': "script-src 'self'" }])(
      'through esbuild, with headers %o',
      async (headers) => {
        buildSync({ absWorkingDir: project, entryPoints: ['example.js'], bundle: true, format: 'esm', outdir: 'dist' });
        writeFileSync(join(project, 'dist/index.html'), page);
        expect(await runPage(await preview({ ...settings(), preview: { host: '127.0.0.1', headers } }))).toBe(expected);
      },
    );
  });
});

describe.skipIf(noChromium)("@x/player's example shows a picture", () => {
  const [example] = codeBlocks(join(ROOT, 'packages/player/README.md'), 'js');
  const settings = () => ({ root, logLevel: 'silent', server: { host: '127.0.0.1' }, preview: { host: '127.0.0.1' } });
  const EXPECTED = '[640,360]';
  let root;

  function addFilm(folder) {
    mkdirSync(join(root, folder), { recursive: true });
    copyFileSync(join(ROOT, 'apps/viewer/samples/rv40.rmvb'), join(root, folder, 'old.rmvb'));
  }

  beforeAll(() => {
    root = install('@x/player');
    const report =
      'video.onloadeddata = video.onerror = () => console.info(video.error?.message ?? globalThis.logged.join());';
    writeFileSync(join(root, 'example.js'), example + report);
    writeFileSync(join(root, 'index.html'), '<script type="module" src="/example.js"></script>');
    addFilm('public');
  });

  test('and a server may import it', () => {
    expect(inProject(root, process.execPath, '--input-type=module', '-e', "import '@x/player';")).toBe('');
  });

  test("through Vite's development server", async () => {
    expect(await runPage(await (await createServer(settings())).listen())).toBe(EXPECTED);
  });

  test("through Vite's build", async () => {
    await build(settings());
    expect(await runPage(await preview(settings()))).toBe(EXPECTED);
  });

  test('through webpack', async () => {
    const output = { path: join(root, 'dist'), clean: true };
    const stats = await promisify(webpack)({
      mode: 'production',
      context: root,
      entry: './example.js',
      output,
      optimization: { minimize: false },
    });
    expect(stats.toJson().errors).toEqual([]);
    addFilm('dist');
    writeFileSync(join(root, 'dist/index.html'), '<script defer src="/main.js"></script>');
    expect(await runPage(await preview(settings()))).toBe(EXPECTED);
  });
});

describe.skipIf(noChromium)('a threaded decoder in Chromium', () => {
  const isolation = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
  const worker = `
    import { serve } from '@x/core/browser';
    import { services } from '@x/rv60/threads';
    serve(services);`;
  const main = `
    import { decodeFrames, openDemuxer } from '@x/containers';
    import { packFrame, WorkerPool } from '@x/core';
    import { webWorker } from '@x/core/browser';
    import { Rv60Decoder } from '@x/rv60';
    import { ThreadedRv60Decoder } from '@x/rv60/threads';
    const file = new Uint8Array(await (await fetch('clip.rmhd')).arrayBuffer());
    async function decode(decoder) {
      const result = { frames: 0, hash: 0 };
      for await (const frame of decodeFrames(await openDemuxer(file), decoder)) {
        result.frames++;
        result.hash = packFrame(frame).reduce((hash, byte) => (Math.imul(hash, 31) + byte) | 0, result.hash);
        result.shared = !(frame.planes[0].data.buffer instanceof ArrayBuffer);
      }
      return result;
    }
    const pool = new WorkerPool({ size: 2, spawn: () => webWorker(new Worker('worker.js', { type: 'module' })) });
    const threaded = new ThreadedRv60Decoder({ reuseFrames: true, sharedMemory: true }, pool);
    console.info(JSON.stringify([await decode(threaded), await decode(new Rv60Decoder())]));`;
  let root;

  beforeAll(() => {
    root = install('@x/containers', '@x/rv60');
    const sources = { 'main.js': main, 'worker.js': worker };
    for (const [name, code] of Object.entries(sources)) writeFileSync(join(root, name), code);
    buildSync({ absWorkingDir: root, entryPoints: Object.keys(sources), bundle: true, format: 'esm', outdir: 'dist' });
    writeFileSync(join(root, 'dist/index.html'), '<script type="module" src="/main.js"></script>');
    copyFileSync(join(ROOT, 'packages/rv60/test/vectors/48-720p.rmhd'), join(root, 'dist/clip.rmhd'));
  });

  test.each([true, false])('shares memory only if the page is isolated (%s)', async (shared) => {
    const settings = { host: '127.0.0.1', headers: shared ? isolation : {} };
    const [threaded, plain] = JSON.parse(await runPage(await preview({ root, logLevel: 'silent', preview: settings })));
    expect(threaded).toEqual({ frames: 25, hash: plain.hash, shared });
  });
});

describe("the main README's one call turns RV40 with Cook into WebM", () => {
  const [example] = codeBlocks(join(ROOT, 'README.md'), 'js');
  const reporting = `${example}\nconsole.info(btoa(String.fromCharCode(...bytes)));`;
  let root;

  async function expectWebm(base64) {
    const file = await openDemuxer(Buffer.from(base64, 'base64'));
    const counts = { frames: 0, sounds: 0 };
    for await (const { data } of file.packets({ onAudio: () => void counts.sounds++ }))
      counts.frames += +(data.length > 0);
    expect([file.container, file.video.codec, file.audio.codec]).toEqual(['webm', 'av1', 'opus']);
    expect(counts.frames).toBe(
      readFileSync(join(ROOT, `${RV40}.md5`), 'utf8')
        .trim()
        .split('\n').length,
    );
    expect(counts.sounds).toBeGreaterThan(50);
  }

  beforeAll(async () => {
    root = install('@x/convert', '@x/core');
    const paths = [`${RV40}.rmvb`, 'packages/convert/test/vectors/05-joint-tones.rm'];
    const [film, sound] = await Promise.all(paths.map((path) => openDemuxer(readFileSync(join(ROOT, path)))));
    const sink = new MemorySink();
    const muxer = new RealMediaMuxer(sink, film.video, sound.audio);
    for await (const packet of film.packets()) await muxer.write(packet);
    for await (const packet of sound.audioPackets()) await muxer.writeAudio(packet);
    await muxer.finish();
    mkdirSync(join(root, 'dist'));
    for (const folder of ['.', 'dist']) writeFileSync(join(root, folder, 'old.rmvb'), sink.bytes);
  });

  test('in Node', async () => {
    expect(example.trim().split('\n').length).toBeLessThanOrEqual(3);
    await expectWebm(runExample(root, reporting));
  });

  test.skipIf(noChromium)('in Chromium, which loads no other codec', async () => {
    writeFileSync(join(root, 'page.js'), reporting);
    writeFileSync(join(root, 'dist/index.html'), '<script type="module" src="/page.js"></script>');
    const options = { bundle: true, splitting: true, format: 'esm', outdir: 'dist', metafile: true };
    const { outputs } = buildSync({ absWorkingDir: root, entryPoints: ['page.js'], ...options }).metafile;
    const server = await preview({ root, logLevel: 'silent', preview: { host: '127.0.0.1' } });
    const loaded = [];
    server.httpServer.prependListener('request', ({ url }) =>
      loaded.push(...Object.keys(outputs[`dist${url}`]?.inputs ?? {})),
    );
    await expectWebm(await runPage(server));
    const code = loaded.filter((path) => !path.endsWith('/codec.js')).join('\n');
    expect(code).toMatch(/@x\/rv40/);
    expect(code).not.toMatch(/@x\/(snow|rv60|btic1h)/);
  });
});

describe('xcodec from its tarball', () => {
  let project;
  const xcodec = () => join(project, 'node_modules/.bin/xcodec');
  beforeAll(() => void (project = install('@x/cli')));

  test('decodes and converts', () => {
    expect(inProject(project, xcodec(), 'hash', sample)).toBe(readFileSync(sample.replace(/avi$/, 'md5'), 'utf8'));
    inProject(project, xcodec(), 'convert', sample, 'out.webm', '--threads', '2', '--preset', 'fast');
    expect(inProject(project, xcodec(), 'info', 'out.webm')).toMatch(/AV1, 320x180.* 40 frames/);
  });

  test('reads pictures, with the sharp that was installed beside it', () => {
    inProject(project, xcodec(), 'convert', join(ROOT, 'apps/cli/test/vectors/pictures/01-rgb.jpg'), 'out.avif');
    expect(inProject(project, xcodec(), 'check', 'out.avif')).toContain('ok, 1 frame');
  });

  test('carries the notices of all that is in its bundles', () => {
    const read = (path) => readFileSync(join(project, 'node_modules/@x/cli/dist', path), 'utf8');
    for (const [path, libraries] of [
      ['THIRD-PARTY.md', ['commander']],
      ['viewer/THIRD-PARTY.md', ['preact', 'comlink']],
    ]) {
      expect(read(path)).toContain(readFileSync(join(ROOT, 'PATENTS'), 'utf8').trim());
      for (const name of [...libraries, 'libopus']) expect(read(path)).toContain(`## ${name} `);
    }
  });

  test('serves the viewer', async () => {
    const server = spawn(xcodec(), ['view', '--no-open']);
    onTestFinished(() => void server.kill());
    const [address] = await once(server.stdout, 'data');
    expect(await (await fetch(`${address}`.trim())).text()).toContain('<script');
  });
});

test("the main README's Snow example runs", () => {
  const project = install('@x/containers', '@x/snow');
  copyFileSync(sample, join(project, 'clip.avi'));
  const example = codeBlocks(join(ROOT, 'README.md'), 'js').find((code) => code.includes('SnowDecoder'));
  expect(runExample(project, example).trim().split('\n')).toHaveLength(40);
});
