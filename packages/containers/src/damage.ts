import { checkPacketSize, CodecError, invalidData, type Limits } from '@x/core';
import type { ReadOptions } from './types';

/** Passes damage to the reader's listener, or throws it if there is none. */
export function reportDamage(options: Pick<ReadOptions, 'onDamage'>, damage: string | CodecError): void {
  const error = damage instanceof CodecError ? damage : invalidData(damage);
  if (!options.onDamage) throw error;
  options.onDamage(error);
}

/** Whether `error` is damage, which a reader can get past, and not a limit or a failing source. */
export function isDamage(error: unknown): error is CodecError {
  return error instanceof CodecError && error.code === 'invalid-data';
}

/** Whether `error` comes from what the file holds, and not from a failing source. */
export function isBadInput(error: unknown): error is CodecError {
  return error instanceof CodecError && error.code !== 'network';
}

/** The error for a file that stops making sense at `offset`, where a packet of `claimed` bytes may have begun. */
export function overrun(offset: number, claimed: number | undefined, limits?: Limits): CodecError {
  try {
    checkPacketSize(claimed ?? 0, limits);
  } catch (error) {
    return error as CodecError;
  }
  return invalidData(`the file is cut, or damaged from byte ${offset} to its end`);
}

/** What `read` makes of a header that the video can do without, or undefined if it is damaged. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!isBadInput(error)) throw error;
    return undefined;
  }
}
