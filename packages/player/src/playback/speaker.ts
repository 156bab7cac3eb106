import type { SoundChunk } from './feed';

/** How far ahead of the context's time sound is started, in seconds, so that none of it is late. */
const LEAD = 0.04;
/** A context that has not started after this many milliseconds has no device, or no permission. */
const START_PATIENCE = 500;

interface Scheduled {
  chunk: SoundChunk;
  node: AudioBufferSourceNode;
  /** In the context's seconds. */
  at: number;
  until: number;
}

function openContext(sampleRate: number): AudioContext {
  try {
    // At the sound's own rate, chunks join without a seam, and the browser resamples the whole.
    return new AudioContext({ sampleRate });
  } catch {
    return new AudioContext();
  }
}

/** Plays chunks back to back through Web Audio, and tells which time of the file is being heard. */
export class Speaker {
  private readonly context: AudioContext;
  private readonly gain: GainNode;
  private scheduled: Scheduled[] = [];
  /** When the context was last asked to run. */
  private wokenAt: number | undefined;

  constructor(sampleRate: number) {
    this.context = openContext(sampleRate);
    this.gain = new GainNode(this.context);
    this.gain.connect(this.context.destination);
  }

  set volume(volume: number) {
    this.gain.gain.value = volume;
  }

  get isPlaying(): boolean {
    return this.scheduled.length > 0;
  }

  /** Asks the context to run, and says whether it does, may yet, or is not worth waiting for. */
  wake(): 'running' | 'starting' | 'silent' {
    if (this.wokenAt === undefined) this.context.resume().catch(() => undefined);
    this.wokenAt ??= performance.now();
    if (this.context.state === 'running') return 'running';
    return performance.now() - this.wokenAt < START_PATIENCE ? 'starting' : 'silent';
  }

  /** Starts on chunks so that the file's `time` is the first thing heard. */
  start(chunks: SoundChunk[], time: number, rate: number): void {
    const { currentTime, sampleRate } = this.context;
    const soonest = Math.round((currentTime + LEAD) * sampleRate);
    let at = (soonest + Math.round(((chunks[0].start - time) / 1e6 / rate) * sampleRate)) / sampleRate;
    for (const chunk of chunks) at = this.schedule(chunk, at, soonest / sampleRate);
  }

  append(chunk: SoundChunk): void {
    const last = this.scheduled.at(-1);
    if (last) this.schedule(chunk, last.until, this.context.currentTime);
  }

  /** The time of the file that is heard now, or nothing once all has been played. */
  heard(): number | undefined {
    const now = this.outputTime();
    while (this.scheduled.length > 0 && this.scheduled[0].until <= now) this.scheduled.shift()?.node.disconnect();
    if (!this.isPlaying) return undefined;
    const [{ chunk, at, until }] = this.scheduled;
    return chunk.start + ((chunk.end - chunk.start) * (now - at)) / (until - at);
  }

  stop(): void {
    for (const { node } of this.scheduled.splice(0)) {
      node.stop();
      node.disconnect();
    }
  }

  /** Lets the device rest. */
  sleep(): void {
    this.stop();
    if (this.wokenAt !== undefined) this.context.suspend().catch(() => undefined);
    this.wokenAt = undefined;
  }

  close(): void {
    this.context.close().catch(() => undefined);
  }

  /** Returns when the chunk ends. What of it lies before `soonest` is left out. */
  private schedule(chunk: SoundChunk, at: number, soonest: number): number {
    const { planes, sampleRate } = chunk;
    const buffer = new AudioBuffer({ length: planes[0].length, numberOfChannels: planes.length, sampleRate });
    planes.forEach((plane, channel) => buffer.copyToChannel(plane, channel));
    const node = new AudioBufferSourceNode(this.context, { buffer });
    node.connect(this.gain);
    node.start(Math.max(at, soonest), Math.max(soonest - at, 0));
    const until = at + planes[0].length / sampleRate;
    this.scheduled.push({ chunk, node, at, until });
    return until;
  }

  /** The context's time of what leaves the loudspeaker now. `currentTime` is earlier in the chain, and moves in steps. */
  private outputTime(): number {
    const { currentTime, outputLatency = 0 } = this.context;
    const { contextTime = 0, performanceTime } = this.context.getOutputTimestamp();
    if (!performanceTime || !contextTime) return currentTime - outputLatency;
    return Math.min(contextTime + (performance.now() - performanceTime) / 1000, currentTime);
  }
}
