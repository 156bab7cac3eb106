import type { RealAudio } from '../realaudio/header';

/** Key flags do not mark RealAudio's runs in Matroska, so blocks are counted from the start (docs/realaudio.md, 6). */
export class RunCounter {
  /** Undefined after damage. */
  private count: number | undefined = 0;
  private runStart = 0;

  constructor(private readonly header: RealAudio) {}

  lose(): void {
    this.count = undefined;
  }

  /** Takes each block's time, in order. After damage, a run starts a whole number of runs after the last one seen. */
  startsRun(timestamp: number): boolean {
    const { runPackets, packetBytes, frameBytes, frameDuration } = this.header;
    const packets = Math.round((timestamp - this.runStart) / ((frameDuration * packetBytes) / frameBytes));
    if (this.count === undefined && (packets === 0 || packets % runPackets !== 0)) return false;
    this.count ??= 0;
    if (this.count++ % runPackets !== 0) return false;
    this.runStart = timestamp;
    return true;
  }
}
