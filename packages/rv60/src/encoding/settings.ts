import type { EncoderOptions } from '@x/core';
import { invalidOption, resolveEncoderOptions, unsupported, type EncoderSettings } from '@x/core/kit';

/** Checks the options against what the format can hold (format.md, 13), and fills in their defaults. */
export function resolveSettings(options: EncoderOptions): EncoderSettings {
  const settings = resolveEncoderOptions(options, {
    name: 'RV60',
    formats: ['I420'],
    bitDepths: [8],
    qpRange: [0, 31],
    lossless: false,
  });
  const { width, height } = settings;
  if (width > 8192 || height > 8188)
    throw unsupported(`RV60 holds pictures of up to 8192x8188, not ${width}x${height}`);
  if (width % 4 || height % 4) {
    const pad = `pad it to ${(width + 3) & ~3}x${(height + 3) & ~3} (--pad)`;
    const crop = width > 3 && height > 3 ? ` or crop it to ${width & ~3}x${height & ~3} (--crop)` : '';
    throw invalidOption(
      `RV60 needs sides that are multiples of 4, and the picture is ${width}x${height}: ${pad}${crop}`,
    );
  }
  return settings;
}
