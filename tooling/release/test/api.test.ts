import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { apiReport, reportPath } from '../src/api-report';
import { packages } from '../src/workspace';

test.each(packages())('the API of $name is documented and as reported', async (pkg) => {
  const { markdown, undocumented } = await apiReport(pkg);
  expect(undocumented).toEqual([]);
  expect(markdown, 'if the change is meant, run `pnpm api`').toBe(readFileSync(reportPath(pkg), 'utf8'));
});
