import type { DecoderOptions } from '@x/core';
import { checkChoice } from '@x/core/kit';

/** What the decoders take. RV40 needs none of it. RV30 needs `width`, `height` and `description`, as a track has them. */
export interface Rv40DecoderOptions extends DecoderOptions {
  /** `rv40`, the default, or `rv30`. */
  codec?: string;
}

export function isRv30Track({ codec = 'rv40' }: Rv40DecoderOptions): boolean {
  return checkChoice('codec', codec, ['rv40', 'rv30']) === 'rv30';
}
