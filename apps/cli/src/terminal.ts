import { describeFailure, Exit } from './failure';

let stdout: NodeJS.WriteStream | undefined;
let stderr: NodeJS.WriteStream | undefined;

/** Standard output. Like standard error, it is set up on first use, since Node takes a while to do so. */
export function standardOutput(): NodeJS.WriteStream {
  // A reader that has seen enough closes the pipe, as `head` does; that is no failure.
  return (stdout ??= process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') say(`cannot write to standard output: ${describeFailure(error).message}`);
    process.exit(error.code === 'EPIPE' ? process.exitCode : Exit.Failed);
  }));
}

/** Standard error, on which a failed write is ignored. */
export function standardError(): NodeJS.WriteStream {
  return (stderr ??= process.stderr.on('error', () => undefined));
}

/** Spells out control and direction characters, so that a file's name or metadata cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/** One line of a command's result, on standard output. */
export function print(line: string): void {
  standardOutput().write(`${printable(line)}\n`);
}

/** A result as JSON. JSON leaves some control characters as they are; `printable` escapes them in JSON's own way. */
export function printJson(value: unknown): void {
  JSON.stringify(value, null, 2).split('\n').forEach(print);
}

let progressShown = false;

/** Tells `say` that a progress bar holds the current line. */
export function setProgressShown(shown: boolean): void {
  progressShown = shown;
}

/** A message, on standard error. */
export function say(message: string): void {
  standardError().write(`${progressShown ? '\r\x1b[K' : ''}xcodec: ${printable(message)}\n`);
}

/** A file name as one word of a shell command, for the user to paste. */
export function shellWord(path: string): string {
  const word = path.startsWith('-') && path !== '-' ? `./${path}` : path;
  return /^[\w./%+,@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function byteSize(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return power === 0 ? plural(bytes, 'byte') : `${(bytes / 1000 ** power).toFixed(1)} ${'kMGT'[power - 1]}B`;
}
