import type { VideoConfig } from '@x/containers';
import type { Frame } from '@x/core';
import type { CodecName, ConvertFlags } from '../flags';
import type { Staging } from '../output/staging';
import type { Target } from '../output/targets';

/** What is to be written. */
export interface Job {
  path: string;
  target: Target;
  codec: CodecName | 'raw';
  flags: ConvertFlags;
  staging: Staging;
  /** What the input says beyond its frames. */
  source: Pick<VideoConfig, 'frameRate' | 'variableRate' | 'pixelAspect' | 'fieldOrder'> & {
    frameCount?: number;
    iccProfile?: Uint8Array;
  };
  /** Tells the user, once, of something that is dropped, changed or assumed. */
  note: (message: string) => void;
}

/** Takes the frames of a job in order. */
export interface FrameWriter {
  write(frame: Frame): Promise<void>;
  finish(): Promise<void>;
}
