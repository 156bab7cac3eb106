import { codecs } from '@x/convert';
import { videoDecoder } from './decoders';
import { DEMUXERS } from './demuxers';
import { videoEncoder } from './encoders';
import { audioDecoder } from './sound';
import type { Attempt } from './target';

const ENCODER_SUFFIX = '-options';

/** Each demuxer, and whatever each codec's descriptor offers. */
export const TARGETS: Record<string, () => Promise<Attempt>> = { ...DEMUXERS };
for (const codec of codecs) {
  if (codec.type === 'audio') TARGETS[codec.name] = () => audioDecoder(codec);
  else {
    if (codec.decoder) TARGETS[codec.name] = () => videoDecoder(codec);
    if (codec.encoder) TARGETS[codec.name + ENCODER_SUFFIX] = () => videoEncoder(codec);
  }
}

/** Each input of an encoder is a whole clip, so it gets a hundredth as many. */
export function inputCount(target: string, inputs: number): number {
  return target.endsWith(ENCODER_SUFFIX) ? Math.ceil(inputs / 100) : inputs;
}
