#!/usr/bin/env node
import { CommanderError } from 'commander';
import { describeFailure, Exit } from './failure';
import { createProgram } from './program';
import { say } from './terminal';

// A reader that has seen enough closes the pipe, as `head` does; that is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') say(`cannot write to standard output: ${describeFailure(error).message}`);
  process.exit(error.code === 'EPIPE' ? process.exitCode : Exit.Failed);
});
process.stderr.on('error', () => undefined);

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? Exit.Done : Exit.Usage;
    return;
  }
  const { message, status } = describeFailure(error);
  say(message);
  process.exitCode = status;
}

process.on('uncaughtException', (error) => {
  fail(error);
  process.exit();
});

await createProgram().parseAsync().catch(fail);
