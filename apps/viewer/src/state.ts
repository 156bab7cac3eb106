// What the parts of the page share.
import { effect, signal } from '@preact/signals';
import { toImageData } from '@x/core/browser';
import av1 from '../samples/av1.ivf?url';
import btic1h from '../samples/btic1h.avi?url';
import rv40 from '../samples/rv40.rmvb?url';
import rv60 from '../samples/rv60.rmhd?url';
import snow from '../samples/snow.avi?url';
import type { Origin } from './engine/clip';
import type { Overlay } from './picture/overlays';
import { viewOf, type PlaneChoice } from './picture/planes';
import { Conversion } from './player/conversion';
import { Player } from './player/player';
import { baseName } from './wording';

export const SAMPLES = [
  { title: 'RV60', name: 'balloon.rmhd', url: rv60 },
  { title: 'RV40', name: 'balloon.rmvb', url: rv40 },
  { title: 'Snow', name: 'balloon-snow.avi', url: snow },
  { title: 'BTIC1H', name: 'balloon-alpha.avi', url: btic1h },
  { title: 'AV1', name: 'balloon.ivf', url: av1 },
];
export const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4];
const [MIN_SCALE, MAX_SCALE] = [0.05, 64];

export const player = new Player();
export const conversion = new Conversion(player);
export const overlays = signal<Overlay[]>([]);
export const plane = signal<PlaneChoice>('all');
/** Screen pixels for a picture pixel, and the picture pixel at the stage's centre. Without it the picture fits the stage. */
export const zoom = signal<{ scale: number; x: number; y: number } | undefined>(undefined);
export const fittingScale = signal(1);

effect(() => player.setInspecting(overlays.value.length > 0 || plane.value === 'bands'));

export function open(origin: Origin, name: string): void {
  conversion.reset();
  zoom.value = undefined;
  plane.value = 'all';
  document.title = `${name} · xcodec viewer`;
  const address = typeof origin === 'string' ? new URL(origin, location.href).href : origin;
  void player.open(address, name, !matchMedia('(prefers-reduced-motion: reduce)').matches);
}

export function toggleOverlay(overlay: Overlay): void {
  overlays.value = overlays.value.includes(overlay)
    ? overlays.value.filter((each) => each !== overlay)
    : [...overlays.value, overlay];
}

/** Zooms by a factor and then pans, in screen pixels. `anchor` is the place, from the stage's centre, that stays put. */
export function moveView(factor: number, anchor = [0, 0], pan = [0, 0]): void {
  const frame = player.shown.value?.frame;
  if (!frame) return;
  const from = zoom.value ?? { scale: fittingScale.value, x: frame.width / 2, y: frame.height / 2 };
  const scale = Math.max(MIN_SCALE, Math.min(MAX_SCALE, from.scale * factor));
  const move = (centre: number, axis: number, side: number): number =>
    Math.max(0, Math.min(side, centre + anchor[axis] / from.scale - (anchor[axis] + pan[axis]) / scale));
  zoom.value = { scale, x: move(from.x, 0, frame.width), y: move(from.y, 1, frame.height) };
}

/** Zooms to the next power of two, at which pixels are all of one size. */
export function zoomStep(direction: 1 | -1): void {
  const scale = zoom.value?.scale ?? fittingScale.value;
  moveView(2 ** (direction > 0 ? Math.floor(Math.log2(scale)) + 1 : Math.ceil(Math.log2(scale)) - 1) / scale);
}

export function toggleFullScreen(): void {
  const change = document.fullscreenElement
    ? document.exitFullscreen()
    : document.querySelector('.player')?.requestFullscreen();
  change?.catch(() => undefined);
}

export async function saveFrame(): Promise<void> {
  const [shown, opened] = [player.shown.value, player.opened.value];
  if (!shown || !opened) return;
  const pixels = toImageData(viewOf(shown.frame, plane.value));
  const canvas = new OffscreenCanvas(pixels.width, pixels.height);
  canvas.getContext('2d')?.putImageData(pixels, 0, 0);
  const href = URL.createObjectURL(await canvas.convertToBlob());
  Object.assign(document.createElement('a'), { href, download: `${baseName(opened.name)}-${shown.index}.png` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
