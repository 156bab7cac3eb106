import { findChromium } from '@x/testkit';
import { launchChromium, type Page } from '@x/testkit/browser';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { DECODABLE } from '../codecs';
import { encodingClips, type Material } from '../material';
import { CLI, execute, xcodec } from '../measure';
import { plain, type Section } from '../page';

const SECONDS = 8;
/** It runs in the page, as text, so that no helper of the TypeScript loader gets into it. */
const WATCH = `new Promise((resolve) => {
  let [shown, longest, last] = [0, 0, performance.now()];
  new MutationObserver(() => shown++).observe(document.querySelector('.stage'), { attributeFilter: ['data-frame'] });
  setInterval(() => ([longest, last] = [Math.max(longest, performance.now() - last), performance.now()]), 4);
  setTimeout(() => resolve([shown, longest]), ${1000 * SECONDS});
})`;

async function play(page: Page, path: string): Promise<string[]> {
  await page.locator('input[type=file]').setInputFiles(path);
  await page.locator('.name').filter({ hasText: 'played' }).waitFor();
  await page.locator('.stage[data-frame="0"]').waitFor();
  await page.keyboard.press('k');
  await page.locator('.stage:not([data-frame="0"])').waitFor();
  const [shown, longest] = await page.evaluate<number[]>(WATCH);
  const dropped = /(\d+) while playing/.exec(await page.locator('aside').innerText())?.[1] ?? '0';
  return [`${shown}`, dropped, `${longest.toFixed(0)} ms`];
}

export async function viewer(section: Section, material: Material): Promise<void> {
  if (!findChromium()) return section.lacks('Chromium');
  const clip = encodingClips(material).at(-1) ?? material.clips[0];
  const server = spawn(process.execPath, [CLI, 'view', '--no-open']);
  const address = String(await once(server.stdout, 'data'));
  const browser = await launchChromium();
  const rows: string[][] = [];
  try {
    for (const { title, codec, extension } of DECODABLE) {
      const path = material.scratch(`played.${extension}`);
      execute(xcodec('convert', clip.path, path, '-y', '--pad', '--fps', 25, '--codec', codec));
      const page = await browser.newPage({ reducedMotion: 'reduce' });
      await page.goto(address);
      rows.push([title, ...(await play(page, path))]);
      await page.close();
    }
  } finally {
    await browser.close();
    server.kill();
  }
  section.text(`${SECONDS} seconds of ${plain(clip.name)} (${clip.height}p), looped at 25 frames a second, so ${25 * SECONDS} frames are due, in
    headless Chromium. Without a graphics card, drawing and compositing take their share of the same cores.`);
  section.table(['Codec', 'Frames shown', 'Dropped', 'Longest pause of the page'], rows);
}
