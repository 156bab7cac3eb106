import { DECODERS } from './decoders';
import { DEMUXERS } from './demuxers';
import { ENCODERS } from './encoders';
import { cook } from './sound';
import type { Attempt } from './target';

export const TARGETS: Record<string, () => Promise<Attempt>> = { ...DEMUXERS, ...DECODERS, cook, ...ENCODERS };

/** Each input of an encoder is a whole clip, so it gets a hundredth as many. */
export function inputCount(target: string, inputs: number): number {
  return target in ENCODERS ? Math.ceil(inputs / 100) : inputs;
}
