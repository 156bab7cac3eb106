import { setProgressShown, standardError } from './terminal';

export interface Progress {
  update(done: number): void;
  stop(): void;
}

/** A bar on standard error if that is a terminal. Without a total it only counts. */
export async function startProgress(total: number | undefined, quiet = false, unit = 'frames'): Promise<Progress> {
  if (quiet || !standardError().isTTY) return { update: () => undefined, stop: () => undefined };
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const format = total ? `{bar} {value}/{total} ${unit}, {eta_formatted} left` : `{value} ${unit}`;
  // `linewrap` keeps the bar from changing a terminal mode, which Ctrl-C would leave changed.
  const bar = new SingleBar({ format, clearOnComplete: true, linewrap: true, barsize: 30 }, Presets.shades_classic);
  bar.start(total ?? Infinity, 0);
  setProgressShown(true);
  return {
    update(done) {
      if (done > bar.getTotal()) bar.setTotal(done);
      bar.update(done);
    },
    stop() {
      bar.stop();
      setProgressShown(false);
    },
  };
}
