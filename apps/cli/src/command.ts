import { CommanderError } from 'commander';
import { describeFailure, Exit } from './failure';
import { createProgram } from './program';
import { say } from './terminal';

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

void createProgram(process.argv.slice(2)).parseAsync().catch(fail);
