// What the element does on the page's thread, for players with a face of their own.
export { createPainter, type Painter, type PainterOptions } from '../painting/painter';
export { hasQuickWebgl } from '../painting/webgl';
export { maySound } from './autoplay';
export type { Feed, SoundChunk, SoundStart, Timed } from './feed';
export { Playback, type PlaybackListener } from './playback';
