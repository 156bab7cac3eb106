import { signal } from '@preact/signals';
import { proxy } from 'comlink';
import type { Converted, ConvertSettings } from '../engine/convert';
import type { ConvertApi } from '../engine/convert.worker';
import { baseName, reasonOf } from '../wording';
import type { Player } from './player';
import { connect, type Connection } from './remote';

export interface Result extends Converted {
  name: string;
  url: string;
  seconds: number;
}

/** How long the settings must rest before a picture is encoded again, in milliseconds. */
const SETTLING_TIME = 200;

/** Converts the player's file in a worker, and has the player show the result beside it. */
export class Conversion {
  readonly settings = signal<ConvertSettings>({
    codec: 'av1',
    preset: 'balanced',
    quality: 60,
    lossless: false,
    format: undefined,
    scale: 100,
  });
  /** While it runs: from 0 to 1, and for how long. */
  readonly progress = signal<{ share: number; seconds: number } | undefined>(undefined);
  /** While a picture is encoded again, this is still the last result. */
  readonly result = signal<Result | undefined>(undefined);
  readonly problem = signal<string | undefined>(undefined);
  private worker: Connection<ConvertApi> | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly player: Player) {}

  /** A picture follows the settings by itself. A film would take too long, so its outdated result is only taken away. */
  change(changes: Partial<ConvertSettings>): void {
    const settings = { ...this.settings.value, ...changes };
    const info = this.player.opened.value?.info;
    const encoder = info?.encoders.find(({ name }) => name === settings.codec);
    const format = encoder?.formats.find((each) => each === settings.format);
    this.settings.value = { ...settings, format, lossless: settings.lossless && Boolean(encoder?.lossless) };
    this.cancel();
    if (info?.frameCount !== 1) return this.discard();
    this.progress.value = { share: 0, seconds: 0 };
    this.timer = setTimeout(() => void this.start(), SETTLING_TIME);
  }

  async start(): Promise<void> {
    const { player } = this;
    const [opened, settings] = [player.opened.value, this.settings.value];
    if (!opened) return;
    this.cancel();
    if (opened.info.frameCount !== 1) this.discard();
    player.pause();
    const worker = connect<ConvertApi>(
      new Worker(new URL('../engine/convert.worker.ts', import.meta.url), { type: 'module' }),
    );
    this.worker = worker;
    const start = performance.now();
    const seconds = (): number => (performance.now() - start) / 1000;
    const onProgress = (share: number): void => {
      if (this.worker === worker) this.progress.value = { share, seconds: seconds() };
    };
    onProgress(0);
    try {
      const converted = await worker.guard(worker.api.convert(opened.origin, settings, proxy(onProgress)));
      const name = `${baseName(opened.name)}-${settings.codec}.${converted.extension}`;
      const result = { ...converted, name, seconds: seconds() };
      // The figures and the download wait for the picture that they belong to.
      await player.compareWith(converted.file);
      if (this.worker !== worker) return;
      this.reset();
      this.result.value = { ...result, url: URL.createObjectURL(converted.file) };
    } catch (error) {
      if (this.worker !== worker) return;
      this.discard();
      this.problem.value = `The conversion failed: ${reasonOf(error)}.`;
    }
  }

  /** Stops any work, and takes the result off the page. */
  discard(): void {
    this.reset();
    void this.player.compareWith();
  }

  /** The same, but leaves the player alone. */
  reset(): void {
    this.cancel();
    if (this.result.value) URL.revokeObjectURL(this.result.value.url);
    this.result.value = this.problem.value = undefined;
  }

  private cancel(): void {
    clearTimeout(this.timer);
    this.worker?.close();
    this.worker = this.progress.value = undefined;
  }
}
