import { convertOn } from './convert';
import type { Input, Media } from './input/media';
import type { Converted, ConvertOptions, InMemory, JoinOptions } from './options';

export * from './common';
export { open } from './open';

/** Converts a file, and says what that dropped or changed. Only the codecs and containers that it needs are loaded. */
export function convert(
  file: Input | Media,
  options: ConvertOptions & InMemory,
): Promise<Converted<Uint8Array<ArrayBuffer>>>;
export function convert(file: Input | Media, options: ConvertOptions): Promise<Converted>;
export function convert(file: Input | Media, options: ConvertOptions): Promise<Converted> {
  return convertOn({}, file, options);
}

/** Joins files without encoding their pictures again. It refuses parts that differ in what their packets mean. */
export function join(
  parts: readonly (Input | Media)[],
  options: JoinOptions & InMemory,
): Promise<Converted<Uint8Array<ArrayBuffer>>>;
export function join(parts: readonly (Input | Media)[], options: JoinOptions): Promise<Converted>;
export function join(parts: readonly (Input | Media)[], options: JoinOptions): Promise<Converted> {
  return import('./join/join').then(({ joinOn }) => joinOn({}, parts, options));
}
