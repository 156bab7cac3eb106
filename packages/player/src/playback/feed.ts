/** Anything that is shown at a time, in microseconds. A duration of 0 is unknown. */
export interface Timed {
  timestamp: number;
  duration: number;
}

/** Sound that is ready to be played at its sample rate, and the stretch of the file that it stands for. */
export interface SoundChunk {
  start: number;
  end: number;
  sampleRate: number;
  planes: Float32Array<ArrayBuffer>[];
}

/** Where sound is to start, and at how many times its normal speed. */
export interface SoundStart {
  time: number;
  rate: number;
}

/** What a `Playback` plays. It awaits each call before it makes the next of that kind. There is nothing after the end. */
export interface Feed<Picture> {
  /** The picture that is on show at `time`, or without one the picture after the last. */
  picture(time?: number): Promise<Picture | undefined>;
  /** The first chunk from `start` on, or without one the chunk after the last. */
  sound?(start?: SoundStart): Promise<SoundChunk | undefined>;
}
