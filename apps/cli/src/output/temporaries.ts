// Files that must not outlive the program, however it ends.
import { rmSync } from 'node:fs';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const temporaries = new Set<string>();
let isListening = false;

function removeAll(): void {
  for (const path of temporaries) removeTemporary(path);
}

function interrupt(signal: NodeJS.Signals): void {
  removeAll();
  process.kill(process.pid, signal);
}

/**
 * From the first call on, a signal waits for this thread's next pause. The listeners stay for good, because Node loses a
 * signal that it has caught but not yet delivered when they go.
 */
export function addTemporary(path: string): void {
  temporaries.add(path);
  if (isListening) return;
  isListening = true;
  for (const signal of SIGNALS) process.once(signal, interrupt);
  process.once('exit', removeAll);
}

export function removeTemporary(path: string): void {
  rmSync(path, { force: true });
  temporaries.delete(path);
}
