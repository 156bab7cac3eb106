import type { BlockReport, FrameReport } from '@x/core';

export const OVERLAYS = ['blocks', 'modes', 'vectors', 'bits'] as const;
export type Overlay = (typeof OVERLAYS)[number];

export const KIND_COLORS: Record<BlockReport['kind'], string> = { intra: '#f97316', inter: '#3b82f6', skip: '#22c55e' };
/** By reference; further ones repeat them. */
export const VECTOR_COLORS = ['#fde047', '#5eead4', '#f0abfc'];
export const HEAT_COLORS = ['#1e1b4b', '#6b21a8', '#db2777', '#fb923c', '#fef08a'];
/** The bits a pixel from which each heat colour but the first begins. */
export const HEAT_STEPS = [0.02, 0.1, 0.4, 1.6];

/** Where a picture lies on the stage, in CSS pixels. */
export interface Placement {
  left: number;
  top: number;
  scaleX: number;
  scaleY: number;
}

export function blockAt(report: FrameReport | undefined, x: number, y: number): BlockReport | undefined {
  return report?.blocks.find(
    (block) => x >= block.x && x < block.x + block.width && y >= block.y && y < block.y + block.height,
  );
}

function heatOf({ bits, width, height }: BlockReport): string {
  return HEAT_COLORS[HEAT_STEPS.filter((step) => bits / (width * height) >= step).length];
}

/** Draws on the stage and not on the picture, so that lines stay thin at any zoom. */
export function drawOverlays(
  context: CanvasRenderingContext2D,
  { blocks, overlays, hovered }: { blocks: BlockReport[]; overlays: Overlay[]; hovered: BlockReport | undefined },
  { left, top, scaleX, scaleY }: Placement,
): void {
  const box = ({ x, y, width, height }: BlockReport): [number, number, number, number] => [
    left + x * scaleX,
    top + y * scaleY,
    width * scaleX,
    height * scaleY,
  ];
  const fill = (colorOf: (block: BlockReport) => string, opacity: number): void => {
    context.globalAlpha = opacity;
    for (const block of blocks) {
      context.fillStyle = colorOf(block);
      context.fillRect(...box(block));
    }
  };
  if (overlays.includes('bits')) fill(heatOf, 0.65);
  if (overlays.includes('modes')) fill(({ kind }) => KIND_COLORS[kind], 0.35);

  context.globalAlpha = 0.45;
  context.fillStyle = '#fff';
  for (const [x, y, width, height] of overlays.includes('blocks') ? blocks.map(box) : []) {
    context.fillRect(Math.round(x), Math.round(y), width, 1);
    context.fillRect(Math.round(x), Math.round(y), 1, height);
  }

  context.globalAlpha = 1;
  context.lineWidth = 1.25;
  for (const block of overlays.includes('vectors') ? blocks : []) {
    const [x, y, width, height] = box(block);
    for (const vector of block.vectors.filter((each) => each.x || each.y)) {
      context.strokeStyle = context.fillStyle = VECTOR_COLORS[vector.reference % VECTOR_COLORS.length];
      context.fillRect(x + width / 2 - 1.25, y + height / 2 - 1.25, 2.5, 2.5);
      context.beginPath();
      context.moveTo(x + width / 2, y + height / 2);
      context.lineTo(x + width / 2 + vector.x * scaleX, y + height / 2 + vector.y * scaleY);
      context.stroke();
    }
  }
  context.lineWidth = 2;
  context.strokeStyle = '#fff';
  if (hovered) context.strokeRect(...box(hovered));
}
