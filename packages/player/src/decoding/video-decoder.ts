// AV1, and any other video that the browser decodes, through WebCodecs.
import { CodecError, createFrame, packFrame } from '@x/core';
import type { AsyncDecoder, ColorSpace, Frame, PacketInput, PixelFormat } from '@x/core';
import { browserConfig, isKeyChunk, type BrowserTrack } from './video-config';
import { drawnFrame } from './drawn-frame';

const MAX_QUEUED = 2;

async function toFrame(picture: VideoFrame): Promise<Frame> {
  const { width, height } = picture.visibleRect as DOMRectReadOnly;
  const timing = { timestamp: picture.timestamp, duration: picture.duration ?? 0 };
  const [, format, bitDepth = 8] = /^(I4\d\d)(?:P(\d+))?$/.exec(picture.format ?? '') ?? [];
  try {
    if (!format) return { ...drawnFrame(picture, width, height), ...timing };
    const colorSpace = Object.fromEntries(
      Object.entries(picture.colorSpace.toJSON()).filter(([, value]) => value !== null),
    ) as ColorSpace;
    const frame = createFrame({
      width,
      height,
      format: format as PixelFormat,
      bitDepth: +bitDepth,
      colorSpace,
      ...timing,
    });
    await picture.copyTo(packFrame(frame));
    return frame;
  } finally {
    picture.close();
  }
}

export class BrowserDecoder implements AsyncDecoder {
  private decoder: VideoDecoder | undefined;
  private readonly ready: Promise<Frame>[] = [];
  private failure: string | undefined;
  private wake = (): void => undefined;
  private packetCount = 0;

  constructor(
    private readonly track: BrowserTrack,
    private readonly title: string,
  ) {}

  async decode(packet: PacketInput): Promise<Frame[]> {
    const { data, timestamp = 0, duration } = packet;
    const key = isKeyChunk(this.track, packet);
    const frame = this.packetCount++;
    // A decoder that has failed is closed, and a new one can only start at a key frame.
    const decoder = (this.decoder ??= key ? await this.start(data) : undefined);
    if (!decoder) throw new CodecError('invalid-data', 'it depends on a frame that is missing or damaged', { frame });
    try {
      decoder.decode(new EncodedVideoChunk({ type: key ? 'key' : 'delta', data, timestamp, duration }));
    } catch (error) {
      this.failure ??= (error as Error).message;
    }
    while (!this.failure && decoder.decodeQueueSize > MAX_QUEUED)
      await new Promise<void>((resolve) => (this.wake = resolve));
    return this.collect();
  }

  async flush(): Promise<Frame[]> {
    await this.decoder?.flush().catch(() => undefined);
    return this.collect();
  }

  close(): void {
    if (this.decoder?.state === 'configured') this.decoder.close();
    this.decoder = undefined;
  }

  private async start(first: Uint8Array): Promise<VideoDecoder> {
    const config = browserConfig(this.track, first);
    // Not a CodecError, which would be taken for damage to this one packet.
    if (!(await VideoDecoder.isConfigSupported(config)).supported)
      throw new Error(`its video is ${this.title} (${config.codec}), which neither xcodec nor this browser decodes`);
    const decoder = new VideoDecoder({
      output: (picture) => void this.ready.push(toFrame(picture)),
      error: (error) => {
        this.failure = error.message;
        this.wake();
      },
    });
    decoder.addEventListener('dequeue', () => this.wake());
    decoder.configure(config);
    return decoder;
  }

  private collect(): Promise<Frame[]> {
    const { failure } = this;
    if (failure === undefined) return Promise.all(this.ready.splice(0));
    this.failure = undefined;
    this.close();
    throw new CodecError('invalid-data', `the browser's decoder failed (${failure})`, { frame: this.packetCount - 1 });
  }
}
