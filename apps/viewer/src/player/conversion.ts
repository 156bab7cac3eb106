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

/** Converts the player's file in a worker, and has the player show the result beside it. */
export class Conversion {
  /** From 0 to 1 while it runs. */
  readonly progress = signal<number | undefined>(undefined);
  readonly result = signal<Result | undefined>(undefined);
  readonly problem = signal<string | undefined>(undefined);
  private worker: Connection<ConvertApi> | undefined;

  constructor(private readonly player: Player) {}

  async start(settings: ConvertSettings): Promise<void> {
    const { player } = this;
    const opened = player.opened.value;
    if (!opened) return;
    this.clear();
    player.pause();
    void player.compareWith();
    const worker = connect<ConvertApi>(
      new Worker(new URL('../engine/convert.worker.ts', import.meta.url), { type: 'module' }),
    );
    this.worker = worker;
    this.progress.value = 0;
    const start = performance.now();
    const onProgress = (share: number): void => void (this.worker === worker && (this.progress.value = share));
    try {
      const converted = await worker.guard(worker.api.convert(opened.origin, settings, proxy(onProgress)));
      const name = `${baseName(opened.name)}-${settings.codec}.${converted.extension}`;
      this.result.value = {
        ...converted,
        name,
        url: URL.createObjectURL(converted.file),
        seconds: (performance.now() - start) / 1000,
      };
      this.cancel();
      await player.compareWith(converted.file);
    } catch (error) {
      this.problem.value = `The conversion failed: ${reasonOf(error)}.`;
      this.cancel();
    }
  }

  cancel(): void {
    this.worker?.close();
    this.worker = this.progress.value = undefined;
  }

  clear(): void {
    this.cancel();
    if (this.result.value) URL.revokeObjectURL(this.result.value.url);
    this.result.value = this.problem.value = undefined;
  }
}
