import { convert, describeOutput, type ConvertOptions, type Media, type Note, type OutputOptions } from '@x/convert';
import { resolve } from 'node:path';
import { Exit, naming, usageError, withFlags } from '../failure';
import { convertOptions, type ConvertFlags } from '../flags';
import { isChancePattern, isPattern, numbered } from '../pattern';
import { startProgress } from '../progress';
import { byteSize, plural, say } from '../terminal';
import { Staging } from './staging';

/** The kind of file that an output's name asks for. */
export function formatOf(path: string): string {
  return path === '-' ? 'y4m' : `.${/\.([^./\\]*)$/.exec(path)?.[1] ?? ''}`;
}

/** Shows a conversion's notes. Damage is an error, which is shown even with `--quiet`; only lost pictures make it fail. */
export function noteTeller(name: string, { quiet }: ConvertFlags): (note: Note) => void {
  return ({ code, message }) => {
    if (code === 'damage' || code === 'sound-damage') say(`${name}: ${withFlags(message)}`);
    else if (!quiet) say(withFlags(message));
    if (code === 'damage') process.exitCode = Exit.Failed;
  };
}

/** One conversion's output files, whose names and flags are checked before any input is read. */
export class Output {
  private readonly options: ConvertOptions;
  private readonly staging: Staging;
  /** Whether a `%d` in a name stands for a number. */
  private numbers = true;

  constructor(
    inputs: string[],
    private readonly path: string,
    private readonly flags: ConvertFlags,
  ) {
    const { recon } = flags;
    const reconstruction = recon === undefined ? undefined : { to: formatOf(recon) };
    this.options = { ...convertOptions(flags), to: formatOf(path), reconstruction };
    this.staging = new Staging(inputs, flags.overwrite);
  }

  async check(): Promise<void> {
    const { path, staging, flags } = this;
    try {
      describeOutput(this.options);
    } catch (error) {
      throw naming(path, error);
    }
    await staging.check(path);
    if (flags.recon === undefined) return;
    if (resolve(flags.recon) === resolve(path)) throw usageError('--recon names the output itself');
    await staging.check(flags.recon);
  }

  /** Converts `media`, whole or not at all. `expected` is the number of frames, if it is known. */
  async write(media: Media, name: string, expected: number | undefined): Promise<void> {
    const { path, flags, staging } = this;
    const { title, still, extension } = describeOutput(this.options, media);
    if (flags.animate || flags.loops || (isChancePattern(path) && (media.video?.frameCount === 1 || !still)))
      this.numbers = false;
    const isSequence = this.isSequence(path);
    const inFrames = extension !== 'wav' && (!still || isSequence);
    const progress = await startProgress(inFrames ? expected : 100, flags.quiet, inFrames ? 'frames' : 'per cent');
    const onProgress = (share: number, frames: number): void => {
      progress.update(inFrames ? frames : Math.floor(100 * share));
    };
    const { frames } = await staging
      .run(async () => {
        const reconstruction = flags.recon === undefined ? undefined : await this.destination(flags.recon);
        const options = { ...this.options, ...(await this.destination(path)), reconstruction };
        return convert(media, { ...options, onProgress, onNote: noteTeller(name, flags) });
      })
      .finally(() => progress.stop());
    const content = extension === 'wav' ? title : `${plural(frames, 'frame')}, ${title}`;
    if (!flags.quiet && path !== '-')
      say(
        `wrote ${isSequence && frames === 1 ? numbered(path, 1) : path}: ${content}${flags.recon ? '' : `, ${byteSize(staging.bytes)}`}`,
      );
  }

  private isSequence(path: string): boolean {
    return this.numbers && isPattern(path) && describeOutput({ to: formatOf(path) }).still;
  }

  private async destination(path: string): Promise<OutputOptions> {
    const { staging } = this;
    const to = formatOf(path);
    if (this.isSequence(path)) return { to, sequence: (number) => staging.create(numbered(path, number)) };
    return { to, sink: await staging.sinkFor(path) };
  }
}
