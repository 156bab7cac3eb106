import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { FrameEntry } from '../engine/clip';
import { player } from '../state';
import { byteSize } from '../wording';
import { freshContext, useSize, type Size } from './use-size';

export const TYPE_COLORS: Record<FrameEntry['type'], string> = { I: '#f97316', P: '#3b82f6', B: '#14b8a6' };

/** Heights go with the root of the size, or key frames would flatten all others. */
function drawBars(context: CanvasRenderingContext2D, entries: FrameEntry[], { width, height }: Size): void {
  const largest = entries.reduce((most, { bytes }) => Math.max(most, bytes), 1);
  const pitch = width / entries.length;
  for (const type of ['B', 'P', 'I'] as const) {
    context.fillStyle = TYPE_COLORS[type];
    entries.forEach((entry, i) => {
      const bar = Math.max(2, height * Math.sqrt(entry.bytes / largest));
      if (entry.type === type)
        context.fillRect(i * pitch, height - bar, Math.max(1, pitch > 4 ? pitch - 1.5 : pitch), bar);
    });
  }
}

export function Timeline(): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(canvas);
  const { entries, frameCount = 0, isPicture } = player.opened.value?.info ?? {};
  const index = player.shown.value?.index ?? 0;
  const count = Math.max(frameCount, index + 1);
  const entry = entries?.at(index);
  useLayoutEffect(
    () => drawBars(freshContext(canvas.current as HTMLCanvasElement, size), entries ?? [], size),
    [entries, size],
  );

  const scrub = (event: JSX.TargetedPointerEvent<HTMLDivElement>): void => {
    if (event.type === 'pointerdown') event.currentTarget.setPointerCapture(event.pointerId);
    else if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const { left, width } = event.currentTarget.getBoundingClientRect();
    void player.seek(Math.floor((count * (event.clientX - left)) / width));
  };
  // The arrow, Home and End keys work here as they do everywhere on the page.
  return (
    <div
      class={`timeline ${entries?.length ? '' : 'plain'}`}
      style={{ '--played': `${(100 * index) / count}%` }}
      hidden={isPicture}
      role="slider"
      tabIndex={0}
      aria-label="Timeline"
      aria-valuemin={0}
      aria-valuemax={count - 1}
      aria-valuenow={index}
      aria-valuetext={`Frame ${index}${entry ? `, ${entry.type}, ${byteSize(entry.bytes)}` : ''}`}
      onPointerDown={scrub}
      onPointerMove={scrub}
    >
      <canvas ref={canvas} aria-hidden="true" />
      {player.shown.value && (
        <div class="playhead" style={{ left: `${(100 * index) / count}%`, width: `${100 / count}%` }} />
      )}
    </div>
  );
}
