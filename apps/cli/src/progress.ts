import { setProgressShown, standardError } from './terminal';

export interface Progress {
  update(done: number): void;
  stop(): void;
}

function timeLeft(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 100) return `${seconds} s`;
  return minutes < 100 ? `${minutes} min` : `${(minutes / 60).toFixed(1)} h`;
}

/** A bar on standard error if that is a terminal. Without a total it only counts. */
export async function startProgress(total: number | undefined, quiet = false, unit = 'frames'): Promise<Progress> {
  if (quiet || !standardError().isTTY) return { update: () => undefined, stop: () => undefined };
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const format = total ? `{bar} {value}/{total} ${unit}{left}` : `{value} ${unit}`;
  // `linewrap` keeps the bar from changing a terminal mode, which Ctrl-C would leave changed.
  const bar = new SingleBar({ format, clearOnComplete: true, linewrap: true, barsize: 30 }, Presets.shades_classic);
  const started = Date.now();
  bar.start(total ?? Infinity, 0, { left: '' });
  setProgressShown(true);
  return {
    update(done) {
      if (done > bar.getTotal()) bar.setTotal(done);
      const seconds = ((Date.now() - started) * (bar.getTotal() - done)) / done / 1000;
      bar.update(done, { left: Number.isFinite(seconds) ? `, ${timeLeft(Math.ceil(seconds))} left` : '' });
    },
    stop() {
      bar.stop();
      setProgressShown(false);
    },
  };
}
