import type { Sink } from '@x/containers/lazy';
import { fileSink } from '@x/containers/node';
import { constants, type Stats } from 'node:fs';
import { access, chmod, link, lstat, readlink, realpath, rename, stat } from 'node:fs/promises';
import { dirname, extname, join, resolve } from 'node:path';
import { about, Failure, usageError } from '../failure';
import { standardOutput } from '../terminal';
import { addTemporary, removeTemporary } from './temporaries';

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

/** The name at the end of a chain of links to nothing, or else `path` itself. */
async function danglingTarget(path: string, hopsLeft = 40): Promise<string> {
  const next = await readlink(path).catch(() => undefined);
  if (next === undefined) return path;
  if (hopsLeft === 0) throw new Error('its links lead in a circle');
  return danglingTarget(resolve(await realpath(dirname(path)), next), hopsLeft - 1);
}

/** A command's output files. Each is written under a temporary name, and they take their own only when all are whole. */
export class Staging {
  /** Written so far, to all files. */
  bytes = 0;
  private readonly staged: { temporary: string; target: string }[] = [];
  private readonly unclosed = new Set<StagedFile>();

  /** `inputs` are never replaced; other files only with `overwrite`. */
  constructor(
    private readonly inputs: string[],
    private readonly overwrite = false,
  ) {}

  /** Runs `work`, then gives the files their names. If it fails or is interrupted, they are removed. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    try {
      const result = await work();
      for (const file of this.unclosed) await file.close();
      for (const { temporary, target } of this.staged) await this.publish(temporary, target);
      return result;
    } finally {
      for (const file of this.unclosed) await file.close().catch(() => undefined);
      for (const { temporary } of this.staged.splice(0)) removeTemporary(temporary);
    }
  }

  /** Refuses a path that may not be written, and returns what is there now. */
  async check(path: string): Promise<Stats | undefined> {
    const look = (name: string): Promise<Stats | undefined> => stat(name).catch(() => undefined);
    const existing = path === '-' ? undefined : await look(path);
    if (existing?.isDirectory()) throw new Failure(`${path} is a folder`);
    const dangles = !existing && path !== '-' && (await lstat(path).catch(() => undefined));
    if (dangles && !this.overwrite)
      throw new Failure(`${path} exists, as a link to nothing; add -y to write through it`);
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
    const insert = file.insert?.bind(file);
    const count = (bytes: Uint8Array): void => void (this.bytes += bytes.length);
    const staged: StagedFile = {
      write: (bytes) => about(subject, () => file.write(bytes)).then(() => count(bytes)),
      patch: patch && ((offset, bytes) => about(subject, () => patch(offset, bytes))),
      insert: insert && ((offset, bytes) => about(subject, () => insert(offset, bytes)).then(() => count(bytes))),
      close: async () => void (this.unclosed.delete(staged) && (await about(subject, () => file.close()))),
    };
    this.unclosed.add(staged);
    return staged;
  }

  /** A picture's file is created only once it is encoded. Until then, Ctrl-C ends the program without waiting for a pause. */
  async sinkFor(path: string): Promise<Sink> {
    if (!/\.(avif|png|bmp)$/i.test(path)) return this.create(path);
    if (!(await this.check(path))) await about(`cannot write ${path}`, () => access(dirname(path), constants.W_OK));
    let file: Promise<StagedFile> | undefined;
    return { write: async (bytes) => (await (file ??= this.create(path))).write(bytes) };
  }

  /** Gives a file its name. Without `overwrite` it does so by a link, which fails if the name has been taken meanwhile. */
  private async publish(temporary: string, target: string): Promise<void> {
    const linked =
      !this.overwrite &&
      (await link(temporary, target).then(
        () => true,
        () => false,
      ));
    if (linked) return;
    // Some file systems have no links, so a failure alone does not tell.
    if (!this.overwrite && (await lstat(target).catch(() => undefined))) {
      const kept = `${target}.${process.pid}${extname(target)}`;
      await about(kept, () => rename(temporary, kept));
      throw new Failure(`${target} has appeared meanwhile and is left as it is; the result is in ${kept}`);
    }
    await about(target, () => rename(temporary, target));
  }

  private async open(path: string): Promise<StagedFile> {
    const existing = await this.check(path);
    // A named pipe or a device is written as it is; a link keeps pointing to the file that is replaced.
    if (existing && !existing.isFile()) return fileSink(path);
    const target = existing ? await realpath(path) : await danglingTarget(path);
    const temporary = join(dirname(target), `.xcodec-${process.pid}-${Math.random().toString(36).slice(2)}.part`);
    this.staged.push({ temporary, target });
    addTemporary(temporary);
    const file = await fileSink(temporary, 'wx', { blocking: true });
    if (existing) await chmod(temporary, existing.mode).catch(() => undefined);
    return file;
  }
}
