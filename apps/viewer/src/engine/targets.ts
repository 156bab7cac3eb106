import { AviMuxer, BmpMuxer, RealMediaMuxer, type Muxer, type Sink, type VideoConfig } from '@x/containers';
import type { AsyncEncoder, EncoderOptions, PixelFormat, Service, WorkerPool } from '@x/core';

export type CodecName = 'av1' | 'rv60' | 'snow' | 'btic1h';

type MuxerClass = new (sink: Sink, video: VideoConfig) => Muxer;

interface Target {
  formats: PixelFormat[];
  sizeStep: number;
  load(): Promise<{ Encoder: new (options: EncoderOptions, pool: WorkerPool) => AsyncEncoder; services: Service[] }>;
  container(still: boolean): Promise<[extension: string, MuxerClass]> | [extension: string, MuxerClass];
}

export const TARGETS: Record<CodecName, Target> = {
  av1: {
    formats: ['I420', 'I444', 'I400'],
    sizeStep: 1,
    load: () =>
      import('@x/av1-min/threads').then(({ ThreadedAv1Encoder, services }) => ({
        Encoder: ThreadedAv1Encoder,
        services,
      })),
    container: async () => ['webm', (await import('@x/containers/mediabunny')).WebmMuxer],
  },
  rv60: {
    formats: ['I420'],
    sizeStep: 4,
    load: () =>
      import('@x/rv60/threads').then(({ ThreadedRv60Encoder, services }) => ({
        Encoder: ThreadedRv60Encoder,
        services,
      })),
    container: () => ['rmhd', RealMediaMuxer],
  },
  snow: {
    formats: ['I420', 'I444', 'I410', 'I400'],
    sizeStep: 1,
    load: () =>
      import('@x/snow/threads').then(({ ThreadedSnowEncoder, services }) => ({
        Encoder: ThreadedSnowEncoder,
        services,
      })),
    container: () => ['avi', AviMuxer],
  },
  btic1h: {
    formats: ['RGBA'],
    sizeStep: 1,
    load: () =>
      import('@x/btic1h/threads').then(({ ThreadedBtic1hEncoder, services }) => ({
        Encoder: ThreadedBtic1hEncoder,
        services,
      })),
    container: (still) => (still ? ['bmp', BmpMuxer] : ['avi', AviMuxer]),
  },
};
