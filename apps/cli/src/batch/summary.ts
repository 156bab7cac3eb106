import type { Note } from '@x/convert';
import { Exit, naming, withFlags } from '../failure';
import type { ConvertFlags } from '../flags';
import { noteTeller } from '../output/write';
import { byteSize, plural, say } from '../terminal';

/** A note names its files up to this many, and then counts the others. */
const MAX_NAMED = 3;

/** What became of a batch. Errors are told at once, and other notes at the end, each once for all its files. */
export class Summary {
  private converted = 0;
  private failed = 0;
  private before = 0;
  private after = 0;
  private readonly notes = new Map<string, string[]>();

  constructor(private readonly flags: ConvertFlags) {}

  get count(): number {
    return this.converted + this.failed;
  }

  add(input: string, before: number, after: number, notes: Note[]): void {
    this.converted++;
    this.before += before;
    this.after += after;
    for (const note of notes) {
      if (note.code === 'damage' || note.code === 'sound-damage') noteTeller(input, this.flags)(note);
      else this.note(input, note.message);
    }
  }

  skip(path: string): void {
    this.note(path, 'skipped; of a folder, only JPEG, PNG, WebP, GIF, TIFF, AVIF and BMP files are converted');
  }

  fail(input: string, error: unknown): void {
    this.failed++;
    say(naming(input, error).message);
    process.exitCode = Exit.Failed;
  }

  tell(folder: string): void {
    if (this.flags.quiet) return;
    const { converted, failed, before, after } = this;
    for (const [message, inputs] of this.notes) {
      const others = inputs.length > MAX_NAMED ? ` and ${inputs.length - MAX_NAMED} more` : '';
      say(`${inputs.sort().slice(0, MAX_NAMED).join(', ')}${others}: ${withFlags(message)}`);
    }
    const sizes = before
      ? `: ${byteSize(before)} became ${byteSize(after)} (${Math.round((100 * after) / before)}%)`
      : '';
    say(`wrote ${plural(converted, 'file')} to ${folder}${sizes}${failed ? `; ${failed} failed` : ''}`);
  }

  private note(input: string, message: string): void {
    const inputs = this.notes.get(message) ?? [];
    inputs.push(input);
    this.notes.set(message, inputs);
  }
}
