// The two WebAssembly builds that a JavaScript user would otherwise reach for.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cpuSeconds } from './measure';

const require = createRequire(import.meta.url);

interface FfmpegCore {
  FS: { writeFile(name: string, bytes: Uint8Array): void };
  exec(...args: string[]): number;
  reset(): void;
}

/** Returns a function that times ffmpeg.wasm decoding a file. Its start-up is not counted. */
export async function ffmpegWasm(): Promise<(path: string) => Promise<number>> {
  // It is built for web workers, and looks for their globals.
  Object.assign(globalThis, { self: globalThis, location: { href: 'file:///' } });
  const create = require('@ffmpeg/core') as (options: object) => Promise<FfmpegCore>;
  const core = await create({ wasmBinary: readFileSync(require.resolve('@ffmpeg/core/wasm')) });
  return (path) => {
    core.FS.writeFile('input', readFileSync(path));
    return cpuSeconds(() => {
      if (core.exec('-i', 'input', '-f', 'null', '-') !== 0) throw new Error(`ffmpeg.wasm cannot decode ${path}`);
      core.reset();
    });
  };
}

export interface Rgba {
  data: Uint8ClampedArray;
  width: number;
  height: number;
}

/** `@jsquash/avif`'s encoder at its default speed. */
export async function jsquashAvif(): Promise<(image: Rgba, quality: number) => Promise<Uint8Array>> {
  const { default: encode, init } = await import('@jsquash/avif/encode.js');
  const binary = readFileSync(require.resolve('@jsquash/avif/codec/enc/avif_enc.wasm'));
  await (init as (module: WebAssembly.Module) => Promise<unknown>)(await WebAssembly.compile(binary));
  return async (image, quality) => new Uint8Array(await encode(image as ImageData, { quality }));
}
