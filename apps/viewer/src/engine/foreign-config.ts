import type { Source } from '@x/containers';
import { CustomSource, Input, MATROSKA, MP4, QTFF, WEBM } from 'mediabunny';

/** What WebCodecs needs to know of codecs that are not ours, which mediabunny can read from a file's headers. */
export async function foreignConfig(source: Source): Promise<VideoDecoderConfig | null | undefined> {
  const bytes = new CustomSource({
    getSize: () => source.size ?? 0,
    read: (start, end) => source.read(start, end - start),
  });
  const [track] = await new Input({ source: bytes, formats: [MP4, QTFF, MATROSKA, WEBM] }).getVideoTracks();
  return track?.getDecoderConfig();
}
