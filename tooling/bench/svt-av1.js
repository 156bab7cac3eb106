// Encodes an 8-bit 4:2:0 Y4M file to bare OBUs with the SVT-AV1 of node-av, which has no command line: IN OUT PRESET CRF.
import { readFileSync, writeFileSync } from 'node:fs';
import * as av from 'node-av';

// Starting Node and loading node-av are not the encoder's work.
const start = process.cpuUsage();
const FRAME_MARK = 'FRAME\n'.length;
const [input, output, preset, crf] = process.argv.slice(2);
const y4m = readFileSync(input);
const header = y4m.toString('latin1', 0, y4m.indexOf('\n') + 1);
const [width, height, rate, scale] = / W(\d+) H(\d+) F(\d+):(\d+)/.exec(header).slice(1).map(Number);
const frameBytes = width * height + 2 * Math.ceil(width / 2) * Math.ceil(height / 2);

const codec = av.Codec.findEncoderByName('libsvtav1');
const context = new av.CodecContext();
context.allocContext3(codec);
const [framerate, timeBase] = [new av.Rational(rate, scale), new av.Rational(scale, rate)];
Object.assign(context, { width, height, pixelFormat: av.AV_PIX_FMT_YUV420P, framerate, timeBase, gopSize: 240 });
// Options in a dictionary would be freed twice.
for (const [name, value] of Object.entries({ preset, crf, 'svtav1-params': 'lp=1' }))
  av.FFmpegError.throwIfError(context.setOption(name, value));
av.FFmpegError.throwIfError(context.open2Sync(codec, null));

const packets = [];
const packet = new av.Packet();
packet.alloc();
function send(frame) {
  av.FFmpegError.throwIfError(context.sendFrameSync(frame));
  for (; context.receivePacketSync(packet) >= 0; packet.unref()) packets.push(Buffer.from(packet.data));
}

for (let at = header.length + FRAME_MARK, pts = 0n; at < y4m.length; at += frameBytes + FRAME_MARK, pts++) {
  const frame = new av.Frame();
  frame.alloc();
  Object.assign(frame, { width, height, format: av.AV_PIX_FMT_YUV420P, pts });
  av.FFmpegError.throwIfError(frame.getBuffer());
  av.FFmpegError.throwIfError(frame.fromBuffer(y4m.subarray(at, at + frameBytes)));
  send(frame);
  frame.free();
}
send(null);
writeFileSync(output, Buffer.concat(packets));
context.freeContext();
const { user, system } = process.cpuUsage(start);
console.error(`CPU seconds: ${(user + system) / 1e6}`);
