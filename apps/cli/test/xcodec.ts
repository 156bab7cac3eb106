import { createFrame, packFrame } from '@x/core';
import { paint } from '@x/testkit';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';

export const MAIN = resolve(import.meta.dirname, '../dist/main.js');
/** Extra certificates only slow Node's start. */
export const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Returns a function that runs the command in a folder. A last argument of bytes is its standard input. */
export function commandIn(cwd) {
  return async (...args) => {
    const input = args.at(-1) instanceof Uint8Array ? args.pop() : undefined;
    const child = spawn(process.execPath, [MAIN, ...args.map(String)], { cwd, env });
    child.stdin.on('error', () => undefined).end(input);
    const [bytes, errors, [status]] = await Promise.all([
      buffer(child.stdout),
      buffer(child.stderr),
      once(child, 'close'),
    ]);
    if (/^\s+at .*:\d+/m.test(errors)) throw new Error(`a stack trace was shown: ${errors}`);
    return { status, bytes, out: `${bytes}`, err: `${errors}`, lines: `${bytes}`.split('\n').slice(0, -1) };
  };
}

/** Writes a synthetic Y4M clip and returns its frames. */
export function writeClip(path, { width = 64, height = 48, frames = 12, tags = 'F30000:1001', ...layout } = {}) {
  const clip = Array.from({ length: frames }, (_, i) =>
    paint(createFrame({ width, height, format: 'I420', ...layout }), 'scene', i),
  );
  const body = clip.flatMap((frame) => [Buffer.from('FRAME\n'), packFrame(frame)]);
  writeFileSync(path, Buffer.concat([Buffer.from(`YUV4MPEG2 W${width} H${height} ${tags}\n`), ...body]));
  return clip;
}
