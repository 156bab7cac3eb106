import { codecTitle, DamageLog, expectedFrames } from '@x/convert';
import { CodecError } from '@x/core';
import { describeFailure, Exit, withFlags } from '../failure';
import type { ReadFlags } from '../flags';
import { selectFrames, withInput, type Input } from '../input/open';
import { startProgress } from '../progress';
import { plural, print, say } from '../terminal';

async function countFrames(input: Input, flags: ReadFlags, damage: DamageLog): Promise<number> {
  const progress = await startProgress(expectedFrames(input.video), flags.quiet);
  const frames = selectFrames(input, flags, { onDamage: damage.add });
  let count = 0;
  try {
    while (!(await frames.next()).done) progress.update(++count);
  } finally {
    progress.stop();
  }
  return count;
}

/** Decodes the sound, and says in a few words what there is of it. */
async function checkSound(input: Input, damage: DamageLog): Promise<string | undefined> {
  const { audio, audioCodec, seekable, video } = input;
  if (!audio) return undefined;
  // A pipe has been read to its end for the pictures.
  if (!audioCodec || (video && !seekable)) return `${codecTitle(audio.codec)} sound not checked`;
  let seconds = 0;
  try {
    for await (const { numberOfFrames, sampleRate } of input.sound({ onDamage: damage.add }))
      seconds += numberOfFrames / sampleRate;
  } catch (error) {
    if (!(error instanceof CodecError) || !video) throw error;
    if (error.code !== 'invalid-data') return `sound not checked (${error.message})`;
    damage.add(error);
  }
  return `${seconds.toFixed(2)} s of sound`;
}

/** Prints one file's verdict, and returns whether it is undamaged. */
async function checkInput(input: Input, flags: ReadFlags): Promise<boolean> {
  const damage = new DamageLog();
  const count = input.video || !input.audioCodec ? await countFrames(input, flags, damage) : undefined;
  const sound = await checkSound(input, damage);
  const whole = count !== 0 && !damage.any;
  const frames = count !== undefined && `${plural(count, 'frame')}${whole ? '' : ' decoded'}`;
  if (!whole || !flags.quiet)
    print(`${input.name}: ${[whole ? 'ok' : 'damaged', frames, sound].filter(Boolean).join(', ')}`);
  for (const line of damage.lines()) print(`  ${withFlags(line)}`);
  if (input.container === 'avif' && !flags.quiet)
    for (const omission of input.omissions) print(`  not checked: ${omission}`);
  return whole;
}

export async function check(paths: string[], flags: ReadFlags): Promise<void> {
  for (const path of paths) {
    const whole = await withInput(path, flags, (input) => checkInput(input, flags)).catch((error: unknown) => {
      print(`${path}: cannot be read`);
      say(describeFailure(error).message);
    });
    if (!whole) process.exitCode = Exit.Failed;
  }
}
