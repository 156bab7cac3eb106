// FFmpeg 8, through node-av, as a judge and a stopwatch.
import * as av from 'node-av';
import { md5 } from './hash';

av.Log.setLevel(av.AV_LOG_QUIET);

/** Packets for one of FFmpeg's decoders. */
export interface CodedStream {
  /** FFmpeg's name for it: `snow`, `rv60`, `libdav1d`. */
  decoder: string;
  width: number;
  height: number;
  /** FFmpeg's `extradata`. */
  description?: Uint8Array;
  packets: { data: Uint8Array }[];
}

function check(what: string, status: number): void {
  if (status < 0) throw new Error(`FFmpeg cannot ${what}: ${new av.FFmpegError(status).message}`);
}

function readPackets(input: av.FormatContext, streamIndex: number): { data: Uint8Array; key: boolean; pts: number }[] {
  const packets = [];
  const packet = new av.Packet();
  for (packet.alloc(); input.readFrameSync(packet) >= 0; packet.unref()) {
    if (packet.streamIndex !== streamIndex) continue;
    packets.push({ data: new Uint8Array(packet.data ?? []), key: packet.isKeyframe, pts: Number(packet.pts) });
  }
  packet.free();
  return packets;
}

/** Demuxes a file's first video stream. */
export function ffmpegDemux(path: string): CodedStream & { packets: { key: boolean; pts: number }[] } {
  const input = new av.FormatContext();
  check('open the file', input.openInputSync(path, null, null));
  try {
    check('read its streams', input.findStreamInfoSync(null));
    const stream = input.streams.find((each) => each.codecpar.codecType === av.AVMEDIA_TYPE_VIDEO);
    const decoder = stream && av.Codec.findDecoder(stream.codecpar.codecId)?.name;
    if (!decoder) throw new Error(`FFmpeg finds no video that it decodes in ${path}`);
    const packets = readPackets(input, stream.index);
    return { decoder, width: stream.codecpar.width, height: stream.codecpar.height, packets };
  } finally {
    input.closeInputSync();
  }
}

/** Decodes on one thread and returns the CPU seconds from the first packet to the last frame. Any complaint throws. */
function decode(stream: CodedStream, onFrame: (frame: av.Frame) => void): number {
  const codec = av.Codec.findDecoderByName(stream.decoder as av.FFDecoderCodec);
  if (!codec) throw new Error(`FFmpeg has no ${stream.decoder} decoder`);
  const context = new av.CodecContext();
  context.allocContext3(codec);
  Object.assign(context, { width: stream.width, height: stream.height, threadCount: 1 });
  if (stream.description) context.extraData = Buffer.from(stream.description);
  check('open the decoder', context.open2Sync(codec, null));
  return run(context, stream.packets, onFrame);
}

/** Feeds an open decoder, and frees it. */
function run(context: av.CodecContext, input: CodedStream['packets'], onFrame: (frame: av.Frame) => void): number {
  const packets = input.map(({ data }) => {
    const packet = new av.Packet();
    packet.alloc();
    packet.data = Buffer.from(data);
    return packet;
  });
  const frame = new av.Frame();
  frame.alloc();
  try {
    const start = process.cpuUsage();
    [...packets, null].forEach((packet, index) => {
      check(`decode packet ${index}`, context.sendPacketSync(packet));
      let status: number;
      for (; (status = context.receiveFrameSync(frame)) >= 0; frame.unref()) onFrame(frame);
      if (status !== av.AVERROR_EAGAIN && status !== av.AVERROR_EOF) check(`decode packet ${index}`, status);
    });
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e6;
  } finally {
    for (const each of [...packets, frame]) each.free();
    context.freeContext();
  }
}

/** The packed planes of each frame that FFmpeg decodes from a file or from packets, in display order. */
export function ffmpegFrames(input: string | CodedStream): Uint8Array[] {
  const frames: Uint8Array[] = [];
  decode(typeof input === 'string' ? ffmpegDemux(input) : input, (frame) => frames.push(frame.toBuffer()));
  return frames;
}

/** The MD5 of each of {@link ffmpegFrames}. */
export function ffmpegMd5s(input: string | CodedStream): string[] {
  return ffmpegFrames(input).map(md5);
}

/** The CPU seconds that one decoding takes, with the packets already in memory. */
export function ffmpegDecodeSeconds(stream: CodedStream): number {
  return decode(stream, () => undefined);
}

/** The same for a file's first audio stream. */
export function ffmpegSoundSeconds(path: string): number {
  const input = new av.FormatContext();
  check('open the file', input.openInputSync(path, null, null));
  try {
    const stream = input.streams.find((each) => each.codecpar.codecType === av.AVMEDIA_TYPE_AUDIO);
    const codec = stream && av.Codec.findDecoder(stream.codecpar.codecId);
    if (!codec) throw new Error(`FFmpeg finds no sound that it decodes in ${path}`);
    const context = new av.CodecContext();
    context.allocContext3(codec);
    check('set up the decoder', context.parametersToContext(stream.codecpar));
    check('open the decoder', context.open2Sync(codec, null));
    return run(context, readPackets(input, stream.index), () => undefined);
  } finally {
    input.closeInputSync();
  }
}
