import { findProgram } from '@x/testkit';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Material } from './material';
import { plot, type Chart } from './plot';

/** Measures something and writes its section. */
export type Measurement = (section: Section, material: Material) => Promise<void>;

export const percent = (fraction: number): string =>
  Number.isNaN(fraction) ? 'no overlap' : `${fraction < 0 ? '-' : '+'}${Math.abs(100 * fraction).toFixed(1)}%`;
export const times = (ratio: number): string => `${ratio.toFixed(2)}x`;
export const figure = (value: number): string => value.toFixed(value >= 100 ? 0 : value >= 10 ? 1 : 2);
export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A name from the user's folder, with nothing in it that Markdown or SVG would act on. */
export const plain = (name: string): string => name.replace(/[^\p{L}\p{N} .,+-]/gu, '-');

/** One section of the performance page, as it is being written. */
export class Section {
  private readonly blocks: string[] = [];
  private readonly absent = new Set<string>();

  constructor(
    private readonly pagePath: string,
    private readonly quick = false,
  ) {}

  /** Whether there is time for a slow encoder; if not, it is listed as missing. */
  affords(encoder: string): boolean {
    if (this.quick) this.lacks(`${encoder} (\`--quick\`)`);
    return !this.quick;
  }

  /** How often long commands are run, and the words that say so. */
  get rounds(): { count: number; words: string } {
    return this.quick
      ? { count: 1, words: 'from one round (`--quick`)' }
      : { count: 3, words: 'the median of 3 rounds' };
  }

  text(paragraph: string): void {
    this.blocks.push(paragraph.replace(/\n\s+/g, '\n'));
  }

  table(header: string[], rows: string[][]): void {
    const rule = header.map((_, i) => (i ? '---:' : '---'));
    this.blocks.push([header, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n'));
    console.error(this.blocks.at(-1));
  }

  plot(name: string, charts: Chart[]): void {
    const folder = join(dirname(this.pagePath), 'plots');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${name}.svg`), plot(charts));
    this.blocks.push(`![PSNR against size for ${name}](plots/${name}.svg)`);
  }

  /** Notes a peer that could not be measured. */
  lacks(peer: string): void {
    this.absent.add(peer);
    console.error(`Missing: ${peer}`);
  }

  /** Whether a program is installed; if not, it is listed as missing. */
  has(program: string): boolean {
    if (!findProgram(program)) this.lacks(program);
    return !this.absent.has(program);
  }

  toString(): string {
    const missing = this.absent.size > 0 ? [`Missing from this run: ${[...this.absent].join(', ')}.`] : [];
    return [...this.blocks, ...missing].join('\n\n');
  }
}
