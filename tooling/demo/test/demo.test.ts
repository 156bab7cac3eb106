import { run } from '@x/testkit';
import { expect, test } from 'vitest';

test('the demo decodes its sample and takes it through every codec', () => {
  const output = run(process.execPath, ['--import', 'tsx', 'src/main.ts']).toString();
  expect(output).toContain('on the SIMD path');
  expect(output).toContain('to AV1 with Opus');
  const rows = [...output.matchAll(/^ {2}(\w+) +[\d.]+ kB +([\d.]+) dB/gm)];
  expect(rows.map(([, codec]) => codec)).toEqual(['Snow', 'RV60', 'BTIC1H', 'AV1']);
  for (const [, , psnr] of rows) expect(Number(psnr)).toBeGreaterThan(30);
});
