import { OVERLAYS } from './picture/overlays';
import { moveView, player, saveFrame, SPEEDS, toggleFullScreen, toggleOverlay, zoom, zoomStep } from './state';

interface Shortcut {
  /** As `KeyboardEvent.key` has them, after `Shift+` for an arrow. */
  keys: string[];
  shown: string;
  does: string;
  /** Gets the number of the key that was pressed. */
  run: (key: number) => unknown;
}

const PAN_PIXELS = 60;
const ARROWS = ['Left', 'Right', 'Up', 'Down'];
const sign = (key: number): 1 | -1 => (key % 2 ? 1 : -1);

export const SHORTCUTS: Shortcut[] = [
  { keys: [' ', 'k'], shown: 'Space', does: 'Play or pause', run: () => player.toggle() },
  {
    keys: ['ArrowLeft', 'ArrowRight', ',', '.'],
    shown: '← →',
    does: 'One frame back or on',
    run: (key) => player.step(sign(key)),
  },
  {
    keys: ['ArrowDown', 'ArrowUp'],
    shown: '↓ ↑',
    does: '5 seconds back or on',
    run: (key) => player.jump(5 * sign(key)),
  },
  {
    keys: ['PageDown', 'PageUp'],
    shown: 'PgDn PgUp',
    does: 'A minute back or on',
    run: (key) => player.jump(60 * sign(key)),
  },
  {
    keys: ['Home', 'End'],
    shown: 'Home End',
    does: 'First or last frame',
    run: (key) => player.step(sign(key) * 2 ** 31),
  },
  {
    keys: ['[', ']'],
    shown: '[ ]',
    does: 'Slower or faster',
    run: (key) => (player.speed.value = SPEEDS[SPEEDS.indexOf(player.speed.value) + sign(key)] ?? player.speed.value),
  },
  { keys: ['m'], shown: 'M', does: 'Mute', run: () => (player.muted.value = !player.muted.value) },
  { keys: ['l'], shown: 'L', does: 'Loop', run: () => (player.loop.value = !player.loop.value) },
  { keys: ['-', '+', '_', '='], shown: '− +', does: 'Zoom out or in', run: (key) => zoomStep(sign(key)) },
  { keys: ['0'], shown: '0', does: 'Fit the picture', run: () => (zoom.value = undefined) },
  {
    keys: ARROWS.map((arrow) => `Shift+Arrow${arrow}`),
    shown: 'Shift arrows',
    does: 'Pan',
    run: (key) => moveView(1, [0, 0], key < 2 ? [-sign(key) * PAN_PIXELS, 0] : [0, -sign(key) * PAN_PIXELS]),
  },
  { keys: ['1', '2', '3', '4'], shown: '1–4', does: 'Overlays', run: (key) => toggleOverlay(OVERLAYS[key]) },
  { keys: ['f'], shown: 'F', does: 'Full screen', run: toggleFullScreen },
  { keys: ['s'], shown: 'S', does: 'Save the frame', run: saveFrame },
];

export function handleKey(event: KeyboardEvent): void {
  const target = event.target as Element;
  // Controls keep the keys that they have a use for.
  const claimed =
    target.matches('select') ||
    (target.matches('input') && event.key.length > 1) ||
    (target.matches('button, summary, a, [type=checkbox]') && event.key === ' ');
  if (claimed || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.length > 1 ? (event.shiftKey ? 'Shift+' : '') + event.key : event.key.toLowerCase();
  const shortcut = SHORTCUTS.find(({ keys }) => keys.includes(key));
  if (!shortcut) return;
  event.preventDefault();
  shortcut.run(shortcut.keys.indexOf(key));
}
