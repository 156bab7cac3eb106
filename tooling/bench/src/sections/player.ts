import { findProgram, shared } from '@x/testkit';
import { openStage, serveFolders, type Stage } from '@x/testkit/site';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DECODABLE } from '../codecs';
import { encodingClips, type Material } from '../material';
import { execute, xcodec } from '../measure';
import { plain, type Section } from '../page';

const SECONDS = 12;
const inPackages = (path: string): string => resolve(import.meta.dirname, '../../../../packages', path);
const BROWSERS = { chromium: 'Chromium', 'firefox-esr': 'Firefox' };
const SHARED_FILES = {
  'wrong-counts-rv40-cook.rmvb': 'RV40 and Cook, a real film of 1024x576',
  '50-720p.rmvb': 'RV40, vector 50-720p',
};
const SYNC_FILES = ['30-sync-cook.rmvb', '31-sync-aac.rmhd'];
/** From, to and speed: straight through, and then after seeks at other speeds. */
const STRETCHES = [
  [0, 5.2, 1],
  [2.6, 4.2, 1],
  [0.6, 2.2, 0.5],
  [1.4, 5.2, 2],
];

interface Watched {
  firstPicture: number;
  stalls: number;
  totalVideoFrames: number;
  droppedVideoFrames: number;
}

async function worstOffset(stage: Stage): Promise<string> {
  const offsets: number[] = [];
  for (const file of SYNC_FILES)
    offsets.push(...(await stage.run<{ offsets: number[] }>('offsets', file, STRETCHES)).offsets);
  return `${Math.min(...offsets).toFixed(0)} to ${Math.max(...offsets).toFixed(0)} ms after their beeps (${offsets.length} flashes)`;
}

export async function player(section: Section, material: Material): Promise<void> {
  const clip = encodingClips(material).at(-1) ?? material.clips[0];
  const files = existsSync(shared('vectors')) ? Object.entries(SHARED_FILES) : [];
  if (files.length === 0) section.lacks('the real RealMedia files');
  for (const { title, codec, extension } of DECODABLE) {
    execute(
      xcodec(
        'convert',
        clip.path,
        material.scratch(`${codec}.${extension}`),
        '-y',
        '--pad',
        '--fps',
        25,
        '--codec',
        codec,
      ),
    );
    files.push([`${codec}.${extension}`, `${title}, ${plain(clip.name)} (${clip.height}p)`]);
  }
  const folders = ['player/dist', 'player/test', 'convert/test/vectors'].map(inPackages);
  const site = await serveFolders(
    ...folders,
    shared('vectors/realmedia'),
    shared('vectors/rv40'),
    material.scratch(''),
  );
  const [rows, notes]: [string[][], string[]] = [[], []];
  try {
    for (const [program, browser] of Object.entries(BROWSERS)) {
      if (!findProgram(program)) {
        section.lacks(browser);
        continue;
      }
      const stage = await openStage(program, site, 'scenes.js');
      try {
        for (const [name, title] of files) {
          site.sent.length = 0;
          const { firstPicture, stalls, totalVideoFrames, droppedVideoFrames } = await stage.run<Watched>(
            'watch',
            name,
            SECONDS,
          );
          rows.push([
            title,
            browser,
            `${firstPicture.toFixed(0)} ms`,
            `${droppedVideoFrames} of ${totalVideoFrames}`,
            `${stalls}`,
          ]);
          if (rows.length > 1) continue;
          const scripts = new Set(site.sent.map(([sent]) => sent).filter((sent) => sent.startsWith('x-video')));
          const bytes = [...scripts].reduce(
            (sum, each) => sum + gzipSync(readFileSync(resolve(folders[0], each))).length,
            0,
          );
          notes.push(`The first file loads ${(bytes / 1000).toFixed(0)} kB of gzipped code.`);
        }
        notes.push(`In ${browser}, flashes show ${await worstOffset(stage)}.`);
      } finally {
        await stage.close();
      }
    }
  } finally {
    site.close();
  }
  section.text(`\`<x-video>\` plays each file in a loop for ${SECONDS} seconds, from loopback, in a headless browser. Without a graphics card,
    drawing and compositing take their share of the same cores. The time to the first picture includes starting the worker and
    loading its code. A stall is when the sound waits for pictures.`);
  section.table(['File', 'Browser', 'First picture', 'Dropped', 'Stalls'], rows);
  section.text(
    `${notes.join(' ')} Those come from two files with Cook and AAC, at normal, half and double speed, with seeks between.`,
  );
}
