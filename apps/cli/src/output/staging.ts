import type { Sink } from '@x/containers';
import { fileSink } from '@x/containers/node';
import { rmSync, type Stats } from 'node:fs';
import { chmod, realpath, rename, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { about, Failure, usageError } from '../failure';
import { standardOutput } from '../terminal';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface StagedFile extends Sink {
  close(): Promise<void>;
}

function outputPipe(): StagedFile {
  const stream = standardOutput();
  if (stream.isTTY) throw usageError('"-" writes video to standard output, but that is a terminal');
  // The stream's error listener ends the program, so a failed write has nothing to add.
  const write = (bytes: Uint8Array): Promise<void> =>
    new Promise((resolve) => stream.write(bytes, (error) => error || resolve()));
  return { write, close: () => Promise.resolve() };
}

/** A command's output files. Each is written under a temporary name, and they take their own only when all are whole. */
export class Staging {
  /** Written so far, to all files. */
  bytes = 0;
  private readonly staged: { temporary: string; target: string }[] = [];

  /** `inputs` are never replaced; other files only with `overwrite`. */
  constructor(
    private readonly inputs: string[],
    private readonly overwrite = false,
  ) {}

  /** Runs `work`, then gives the files their names. If it fails or is interrupted, they are removed. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    const discard = (): void => this.staged.splice(0).forEach(({ temporary }) => rmSync(temporary, { force: true }));
    const interrupt = (signal: NodeJS.Signals): void => {
      discard();
      process.kill(process.pid, signal);
    };
    for (const signal of SIGNALS) process.once(signal, interrupt);
    process.once('exit', discard);
    try {
      const result = await work();
      for (const { temporary, target } of this.staged) await about(target, () => rename(temporary, target));
      this.staged.length = 0;
      return result;
    } finally {
      discard();
      for (const signal of SIGNALS) process.off(signal, interrupt);
      process.off('exit', discard);
    }
  }

  /** Refuses a path that may not be written, and returns what is there now. */
  async check(path: string): Promise<Stats | undefined> {
    const look = (name: string): Promise<Stats | undefined> => stat(name).catch(() => undefined);
    const existing = path === '-' ? undefined : await look(path);
    if (existing?.isDirectory()) throw new Failure(`${path} is a folder`);
    if (!existing?.isFile()) return existing;
    for (const input of await Promise.all(this.inputs.map(look))) {
      if (input?.ino === existing.ino && input.dev === existing.dev)
        throw usageError(`${path} is both input and output`);
    }
    if (!this.overwrite) throw new Failure(`${path} exists; add -y to replace it`);
    return existing;
  }

  async create(path: string): Promise<StagedFile> {
    const subject = `cannot write ${path}`;
    const file = path === '-' ? outputPipe() : await about(subject, () => this.open(path));
    const patch = file.patch?.bind(file);
    return {
      write: (bytes) => about(subject, () => file.write(bytes)).then(() => void (this.bytes += bytes.length)),
      patch: patch && ((offset, bytes) => about(subject, () => patch(offset, bytes))),
      close: () => about(subject, () => file.close()),
    };
  }

  private async open(path: string): Promise<StagedFile> {
    const existing = await this.check(path);
    // A named pipe or a device is written as it is; a link keeps pointing to the file that is replaced.
    if (existing && !existing.isFile()) return fileSink(path);
    const target = existing ? await realpath(path) : path;
    const temporary = join(dirname(target), `.xcodec-${process.pid}-${Math.random().toString(36).slice(2)}.part`);
    this.staged.push({ temporary, target });
    const file = await fileSink(temporary, 'wx');
    if (existing) await chmod(temporary, existing.mode).catch(() => undefined);
    return file;
  }
}
