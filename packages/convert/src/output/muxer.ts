import { loadMuxer, type MediaMuxer, type Sink, type VideoConfig } from '@x/containers/lazy';
import type { AudioConfig } from '@x/core';
import type { OutputFormat } from './formats';

/** A format's muxer. Without a container, the packets simply follow each other. */
export async function openMuxer(
  { container }: OutputFormat,
  sink: Sink,
  video: VideoConfig,
  audio?: AudioConfig,
): Promise<MediaMuxer> {
  if (container) return new (await loadMuxer(container))(sink, video, audio) as MediaMuxer;
  const nothing = (): Promise<void> => Promise.resolve();
  return { write: ({ data }) => sink.write(data), writeAudio: nothing, finish: nothing };
}
