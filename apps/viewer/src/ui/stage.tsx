import { useSignal } from '@preact/signals';
import type { BlockReport, Frame } from '@x/core';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { blockAt, type Placement } from '../picture/overlays';
import { channelNames, samplesAt } from '../picture/planes';
import { fittingScale, moveView, overlays, plane, player, zoom } from '../state';
import { OverlayLayer, Picture } from './picture';
import { useSize, type Size } from './use-size';

function place(frame: Size, stage: Size): Placement & { fit: number } {
  const { pixelAspect, rotation = 0 } = player.opened.value?.info.video ?? {};
  const sides = [pixelAspect?.numerator ?? 1, pixelAspect?.denominator ?? 1];
  // Frames come upright, so their pixels have been turned too.
  const [numerator, denominator] = rotation % 180 ? sides.reverse() : sides;
  const aspect = numerator / denominator;
  const fit = Math.min(stage.width / (frame.width * aspect), stage.height / frame.height) || 1;
  const { scale, x, y } = zoom.value ?? { scale: fit, x: frame.width / 2, y: frame.height / 2 };
  const [left, top] = [stage.width / 2 - x * scale * aspect, stage.height / 2 - y * scale].map(Math.round);
  return { left, top, scaleX: scale * aspect, scaleY: scale, fit };
}

function Details({ frame, x, y, block }: { frame: Frame; x: number; y: number; block?: BlockReport }): JSX.Element {
  const samples = samplesAt(frame, x, y);
  return (
    <div class="details">
      <div>
        <b>
          {x}, {y}
        </b>
        {channelNames(frame).map((name, i) => `  ${name} ${samples[i]}`)}
      </div>
      {block && (
        <div>{`${block.width}×${block.height} ${block.kind}: ${block.mode}, ${+block.bits.toFixed(1)} bits`}</div>
      )}
      {block?.vectors.map((vector) => (
        <div>{`vector ${vector.x}, ${vector.y} into reference ${vector.reference}`}</div>
      ))}
    </div>
  );
}

/** Dragging pans, and the wheel or two fingers zoom. */
function useGestures(stage: Size, onHover: (point: number[] | undefined) => void): JSX.HTMLAttributes<HTMLDivElement> {
  const pressed = useRef(new Map<number, number[]>()).current;
  const pointOf = ({ clientX, clientY, currentTarget }: MouseEvent): number[] => {
    const { left, top } = (currentTarget as Element).getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const fromCentre = ([x, y]: number[]): number[] => [x - stage.width / 2, y - stage.height / 2];
  const release = ({ pointerId }: PointerEvent): unknown => pressed.delete(pointerId);
  return {
    onPointerDown(event) {
      if (event.target instanceof HTMLInputElement) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      pressed.set(event.pointerId, pointOf(event));
      onHover(pointOf(event));
    },
    onPointerMove(event) {
      const [from, to] = [pressed.get(event.pointerId), pointOf(event)];
      onHover(to);
      if (!from) return;
      const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
      const distance = ([x, y]: number[]): number => (other ? Math.hypot(x - other[0], y - other[1]) || 1 : 1);
      if (other) moveView(distance(to) / distance(from), fromCentre(other));
      else if (zoom.value) moveView(1, [0, 0], [to[0] - from[0], to[1] - from[1]]);
      pressed.set(event.pointerId, to);
    },
    onPointerUp: release,
    onPointerCancel: release,
    onPointerLeave: ({ pointerType }) => pointerType === 'mouse' && onHover(undefined),
    onWheel(event) {
      event.preventDefault();
      moveView(2 ** (-event.deltaY / 300), fromCentre(pointOf(event)));
    },
    onDblClick: () => (zoom.value = undefined),
  };
}

export function Stage(): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const size = useSize(element);
  const pointer = useSignal<number[] | undefined>(undefined);
  const split = useSignal(50);
  const gestures = useGestures(size, (point) => (pointer.value = point));
  const { frame, after, index } = player.shown.value ?? {};
  const placement = place(frame ?? size, size);
  useLayoutEffect(() => void (fittingScale.value = placement.fit), [placement.fit]);

  const [pointerX, pointerY] = pointer.value ?? [NaN, NaN];
  const under = after && pointerX > (size.width * split.value) / 100 ? after : frame;
  // A padded copy is a few pixels larger, and is shown as it is.
  const isResized = frame && after && after.width < frame.width;
  const shrink = isResized && under === after ? after.width / frame.width : 1;
  const x = Math.floor((shrink * (pointerX - placement.left)) / placement.scaleX);
  const y = Math.floor((shrink * (pointerY - placement.top)) / placement.scaleY);
  const inside = under && plane.value !== 'bands' && x >= 0 && y >= 0 && x < under.width && y < under.height;
  const block = inside ? blockAt(under.report, x, y) : undefined;
  return (
    <div ref={element} class={`stage ${zoom.value ? 'zoomed' : ''}`} data-frame={index} {...gestures}>
      {frame && <Picture frame={frame} label={after ? 'Before' : 'Picture'} placement={placement} />}
      {frame?.report && overlays.value.length > 0 && plane.value !== 'bands' && (
        <OverlayLayer frame={frame} hovered={block} placement={placement} size={size} />
      )}
      {after && (
        <>
          <div class="layer after" style={{ clipPath: `inset(0 0 0 ${split.value}%)` }}>
            <Picture frame={after} size={isResized ? frame : after} label="After" placement={placement} />
          </div>
          <div class="divider" style={{ left: `${split.value}%` }} aria-hidden="true">
            <span>Before</span>
            <span>After</span>
          </div>
          <input
            class="split"
            type="range"
            step="0.5"
            aria-label="Split between before and after"
            value={split.value}
            onInput={(event) => (split.value = event.currentTarget.valueAsNumber)}
          />
        </>
      )}
      {inside && <Details frame={under} x={x} y={y} block={block} />}
      {!frame && (
        <p class="message" role={player.problem.value ? 'alert' : 'status'}>
          {player.problem.value ?? 'Opening…'}
        </p>
      )}
    </div>
  );
}
