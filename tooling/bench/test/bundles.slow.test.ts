import { expect, test } from 'vitest';
import { allowedKilobytes, bundle, BUNDLES, gzippedKilobytes } from '../src/bundles';

test.each(BUNDLES)('$title is within its budget', (each) => {
  expect(gzippedKilobytes(each)).toBeLessThanOrEqual(allowedKilobytes(each));
});

test.each(['Snow', 'Rv60', 'Btic1h'])('importing the %s decoder brings in no encoder', (codec) => {
  const code = (name) => bundle({ imports: { [`@x/${codec.toLowerCase()}`]: name } }, false);
  const encoding = /var \w*(Encoder|Lookahead|RateControl|MotionSearch) = class|resolveEncoderOptions/;
  expect(code(`${codec}Encoder`)).toMatch(encoding);
  expect(code(`${codec}Decoder`)).not.toMatch(encoding);
  // One inlined WebAssembly module is the SIMD probe, and the other the decoder's kernels.
  expect(code(`${codec}Decoder`).match(/\\0asm/g)).toHaveLength(2);
});
