import { hasAlpha, type BlockReport, type Frame } from '@x/core';
import { createPainter, hasQuickWebgl, type Painter } from '@x/player/playback';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { drawOverlays, type Placement } from '../picture/overlays';
import { viewOf } from '../picture/planes';
import { overlays, plane } from '../state';
import { freshContext, type Size } from './use-size';

/** From this zoom on, pixels are shown as squares. */
const SHARP_SCALE = 3;

const QUICK_WEBGL = hasQuickWebgl();

interface PictureProps {
  frame: Frame;
  /** The size that it stands for, if it is a resized copy. */
  size?: Size;
  label: string;
  placement: Placement;
}

export function Picture({ frame, size = frame, label, placement }: PictureProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const paint = useRef<Painter>();
  const [webgl, setWebgl] = useState(QUICK_WEBGL);
  // Once a frame has had alpha, the rest need not be searched for it.
  const hadAlpha = useRef(false);
  const alpha = useMemo(() => (hadAlpha.current ||= hasAlpha(frame)), [frame]);
  // A canvas keeps its kind of context, so another kind takes a new one.
  const kind = `${webgl} ${alpha}`;
  const choice = plane.value;
  useLayoutEffect(() => {
    canvas.current?.addEventListener('webglcontextlost', () => setWebgl(false));
    paint.current = createPainter(canvas.current as HTMLCanvasElement, { webgl, alpha });
  }, [kind]);
  useLayoutEffect(() => paint.current?.(viewOf(frame, choice)), [frame, choice, kind]);
  const { left, top, scaleX, scaleY } = placement;
  const style = { left, top, width: size.width * scaleX, height: size.height * scaleY };
  const classes = `picture ${scaleY >= SHARP_SCALE ? 'sharp' : ''} ${alpha ? 'checkered' : ''}`;
  return <canvas key={kind} ref={canvas} class={classes} style={style} role="img" aria-label={label} />;
}

interface OverlayProps {
  frame: Frame;
  hovered: BlockReport | undefined;
  placement: Placement;
  size: Size;
}

export function OverlayLayer({ frame, hovered, placement, size }: OverlayProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const chosen = overlays.value;
  useLayoutEffect(() => {
    const context = freshContext(canvas.current as HTMLCanvasElement, size);
    context.rect(placement.left, placement.top, frame.width * placement.scaleX, frame.height * placement.scaleY);
    context.clip();
    drawOverlays(context, { blocks: frame.report?.blocks ?? [], overlays: chosen, hovered }, placement);
  });
  return <canvas ref={canvas} class="layer overlay" aria-hidden="true" />;
}
