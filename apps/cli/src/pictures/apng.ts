// sharp reads only the still picture of an animated PNG. So each frame is handed to it as a PNG file of its own.
import { cloneFrame, createFrame, invalidData, type Frame } from '@x/core';
import { crc32 } from 'node:zlib';
import { SIGNATURE_BYTES, type Chunk } from './png';

const CONTROL_BYTES = 26;
const [DISPOSE_TO_BACKGROUND, DISPOSE_TO_PREVIOUS] = [1, 2];

/** An fcTL chunk, and the picture data that follows it. */
interface Part {
  control: Buffer;
  data: Buffer[];
}

export interface Apng {
  /** 0 is for ever. */
  plays: number;
  /** In milliseconds. */
  delays: number[];
  /** Each frame is the whole canvas. `decode` reads a still PNG file. */
  frames(
    layout: Pick<Frame, 'width' | 'height' | 'bitDepth'>,
    decode: (file: Buffer) => Promise<Frame>,
  ): AsyncGenerator<Frame>;
}

function packChunk({ type, body }: Chunk): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), body, Buffer.alloc(4)]);
  bytes.writeUInt32BE(body.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

function stillFile(signature: Buffer, chunks: Chunk[], { control, data }: Part): Buffer {
  const own = [
    { type: 'IHDR', body: Buffer.concat([control.subarray(4, 12), chunks[0].body.subarray(8)]) },
    ...chunks.filter(({ type }) => type === 'PLTE' || type === 'tRNS'),
    { type: 'IDAT', body: Buffer.concat(data) },
    { type: 'IEND', body: Buffer.alloc(0) },
  ];
  return Buffer.concat([signature, ...own.map(packChunk)]);
}

/** Puts `part` on the canvas, in place of what is there or else over it. */
function draw(canvas: Frame, part: Frame, left: number, top: number, over: boolean): void {
  const [{ data: to, stride }, { data: from }] = [canvas.planes[0], part.planes[0]];
  const opaque = 2 ** canvas.bitDepth - 1;
  for (let y = 0, source = 0; y < part.height; y++) {
    for (let x = 0, at = (top + y) * stride + 4 * left; x < part.width; x++, at += 4, source += 4) {
      const alpha = from[source + 3];
      const showing = over ? to[at + 3] * (1 - alpha / opaque) : 0;
      const share = showing && showing / (alpha + showing);
      for (let i = 0; i < 3; i++) to[at + i] = Math.round(from[source + i] * (1 - share) + to[at + i] * share);
      to[at + 3] = Math.round(alpha + showing);
    }
  }
}

/** The animation in a PNG file, if it has one. */
export function findApng(file: Buffer, chunks: Chunk[]): Apng | undefined {
  const header = chunks.find(({ type, body }) => type === 'acTL' && body.length === 8)?.body;
  const parts: Part[] = [];
  for (const { type, body } of chunks) {
    if (type === 'fcTL' && body.length === CONTROL_BYTES) parts.push({ control: body, data: [] });
    // Picture data before the first fcTL is only for readers that do not animate.
    else if (type === 'IDAT' || type === 'fdAT') parts.at(-1)?.data.push(body.subarray(type === 'fdAT' ? 4 : 0));
  }
  if (!header || parts.length === 0 || header.readUInt32BE(0) < 2) return undefined;
  return {
    plays: header.readUInt32BE(4),
    delays: parts.map(({ control }) => (1000 * control.readUInt16BE(20)) / (control.readUInt16BE(22) || 100)),
    async *frames(layout, decode) {
      let canvas = createFrame({ ...layout, format: 'RGBA' });
      for (const part of parts) {
        const [width, height, left, top] = [4, 8, 12, 16].map((at) => part.control.readUInt32BE(at));
        const [dispose, blend] = part.control.subarray(24);
        if (left + width > canvas.width || top + height > canvas.height)
          throw invalidData('it lies outside the canvas');
        const shown = cloneFrame(canvas);
        draw(shown, await decode(stillFile(file.subarray(0, SIGNATURE_BYTES), chunks, part)), left, top, blend > 0);
        if (dispose !== DISPOSE_TO_PREVIOUS) canvas = cloneFrame(shown);
        if (dispose === DISPOSE_TO_BACKGROUND)
          draw(canvas, createFrame({ ...canvas, width, height }), left, top, false);
        yield shown;
      }
      if (parts.length < header.readUInt32BE(0)) throw invalidData('the file ends before it');
    },
  };
}
