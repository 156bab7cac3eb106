import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { apiReport, reportPath } from './api-report';
import { packages } from './workspace';

for (const pkg of packages()) {
  mkdirSync(dirname(reportPath(pkg)), { recursive: true });
  writeFileSync(reportPath(pkg), (await apiReport(pkg)).markdown);
  console.log(relative('.', reportPath(pkg)));
}
