import { CodecError, invalidData } from '@x/core';
import type { ReadOptions } from './types';

/** Passes damage to the reader's listener, or throws it if there is none. */
export function reportDamage(options: ReadOptions, damage: string | CodecError): void {
  const error = damage instanceof CodecError ? damage : invalidData(damage);
  if (!options.onDamage) throw error;
  options.onDamage(error);
}
