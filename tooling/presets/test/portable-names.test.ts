import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { portableNames } from '../src/portable-names';

it('offers only the members that no other code can name', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'names-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'portable'));
  const fields = 'own variable read taken renamed key shorthand typed quoted declared length max'.split(' ');
  writeFileSync(
    join(folder, 'portable/a.ts'),
    `class A { ${fields.join('; ')}; method() { this.own = this.machine.kernel(); } }`,
  );
  writeFileSync(
    join(folder, 'b.ts'),
    `const { taken, renamed: variable } = a.read;
    interface B { typed: number }
    class C { constructor(readonly declared) {} }
    call('quoted', { key: variable, shorthand });`,
  );
  expect(await portableNames([folder])).toEqual(['own', 'variable', 'method']);
});
