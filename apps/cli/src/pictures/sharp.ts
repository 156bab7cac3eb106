import { invalidData } from '@x/core';
import type sharp from 'sharp';

export type Sharp = typeof sharp;

/** libvips has more readers, of SVG for one, and picks among them by itself. */
const READERS = ['Jpeg', 'Png', 'Webp', 'Nsgif', 'Tiff', 'Heif'].map((name) => `VipsForeignLoad${name}Buffer`);

/** The bundle is CommonJS. */
declare const require: <T>(id: string) => T;

let library: Sharp | undefined;

/** sharp is native code, and takes longer to load than a small video does to convert. */
export function loadSharp(): Sharp {
  if (library) return library;
  try {
    library = require<Sharp>('sharp');
  } catch (error) {
    const advice = 'Install xcodec again, with its optional dependencies. Video and BMP do not need it';
    throw new Error(`reading pictures needs the sharp package, which did not load (${firstLine(error)}). ${advice}`, {
      cause: error,
    });
  }
  // No picture is read twice, and our own threads use the cores.
  library.cache(false);
  library.concurrency(1);
  library.block({ operation: ['VipsForeignLoad'] });
  library.unblock({ operation: READERS });
  return library;
}

/** Loads it if it can. Its libraries would be unloaded with the first worker that ends, unless this thread holds them. */
export function holdSharp(): void {
  try {
    loadSharp();
  } catch {
    // Each picture that needs it will say so.
  }
}

export function firstLine(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.split('\n')[0].replace(/^(Input buffer has corrupt header: *)?(vips\w+: |\w+load(_buffer)?: )*/i, '');
}

/** Returns a function that words a failure of sharp's as ours. */
export function asDamage(title: string): (error: unknown) => never {
  return (error) => {
    throw invalidData(`the ${title} file is damaged, or of a kind that is not read (${firstLine(error)})`);
  };
}
