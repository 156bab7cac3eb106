import type { BlockReport, FrameReport, MotionVector } from '@x/core';
import { vectorX, vectorY } from '@x/presets/portable/realvideo/vector';
import type { FrameHeader } from '../syntax/packet';
import { REPORT_WORDS } from '../portable/decoder-layout';
import { Kind, Source } from '../portable/unit';

const KIND_NAMES = ['intra', 'explicit', 'skip', 'merge'];
const SOURCE_NAMES = ['forward', 'second', 'backward', 'both'];

function inSamples(packed: number, reference: number): MotionVector {
  return { x: vectorX(packed) / 4, y: vectorY(packed) / 4, reference };
}

function reportPart([x, y, width, height, forward, backward, source, kind, bits]: Int32Array): BlockReport {
  if (kind === Kind.Intra) {
    const mode = ['planar', 'DC'][source] ?? `direction ${source}`;
    return { x, y, width, height, kind: 'intra', mode, vectors: [], bits };
  }
  const vectors = source === Source.Backward ? [] : [inSamples(forward, source === Source.Second ? 1 : 0)];
  if (source >= Source.Backward) vectors.push(inSamples(backward, 1));
  const mode = `${KIND_NAMES[kind]} ${SOURCE_NAMES[source - Source.Forward]}`;
  return { x, y, width, height, kind: kind === Kind.Skip ? 'skip' : 'inter', mode, vectors, bits };
}

/** Adds the blocks that the parser left in `DecoderArea.Reports` to a frame's report. */
export function reportRow(report: FrameReport, words: Int32Array): void {
  for (let at = 1; at <= REPORT_WORDS * words[0]; at += REPORT_WORDS) {
    report.blocks.push(reportPart(words.subarray(at, at + REPORT_WORDS)));
  }
}

/** A report without blocks, on a frame from a packet of this many bytes. */
export function startReport({ type, qp }: FrameHeader, bytes: number): FrameReport {
  return { type: (['I', 'P', 'B'] as const)[type], bytes, qp, blocks: [] };
}
