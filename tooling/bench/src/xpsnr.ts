// XPSNR, a PSNR that is weighted for the eye, from FFmpeg 8's filter.
import * as av from 'node-av';

/** Of luma, in decibels. Frames are packed 8-bit 4:2:0, and the rate decides how the filter weighs motion. */
export function xpsnr(
  originals: Uint8Array[],
  decoded: Uint8Array[],
  { width, height, frameRate }: { width: number; height: number; frameRate: number },
): number {
  const graph = new av.FilterGraph();
  graph.alloc();
  graph.nbThreads = 1;
  const filter = (name: string, label: string, options?: string): av.FilterContext =>
    graph.createFilter(av.Filter.getByName(name) as av.Filter, label, options) as av.FilterContext;
  const rate = Math.round(frameRate);
  const layout = `video_size=${width}x${height}:pix_fmt=yuv420p:time_base=1/${rate}:frame_rate=${rate}`;
  const inputs = ['original', 'decoded'].map((label) => filter('buffer', label, layout));
  const [meter, sink] = [filter('xpsnr', 'meter'), filter('buffersink', 'sink')];
  inputs.forEach((input, pad) => av.FFmpegError.throwIfError(input.link(0, meter, pad)));
  av.FFmpegError.throwIfError(meter.link(0, sink, 0));
  av.FFmpegError.throwIfError(graph.configSync());

  const frame = new av.Frame();
  frame.alloc();
  const errors: number[] = [];
  for (let i = 0; i <= originals.length; i++) {
    [originals.at(i), decoded.at(i)].forEach((samples, pad) => {
      if (samples) {
        Object.assign(frame, { width, height, format: av.AV_PIX_FMT_YUV420P, pts: BigInt(i) });
        av.FFmpegError.throwIfError(frame.getBuffer());
        av.FFmpegError.throwIfError(frame.fromBuffer(Buffer.from(samples.buffer, samples.byteOffset, samples.length)));
      }
      av.FFmpegError.throwIfError(inputs[pad].buffersrcAddFrameSync(samples ? frame : null));
      frame.unref();
    });
    for (; sink.buffersinkGetFrameSync(frame) >= 0; frame.unref()) {
      const score = frame.getMetadata().get('lavfi.xpsnr.xpsnr.y');
      errors.push(score === 'inf' ? 0 : 10 ** (-Number(score) / 20));
    }
  }
  frame.free();
  graph.free();
  // The filter pools the frames' root errors.
  return -20 * Math.log10(errors.reduce((sum, error) => sum + error) / originals.length);
}
