import { XVideoElement } from './element/x-video';

export { XVideoElement };
export type { PlaybackError } from './element/errors';

declare global {
  interface HTMLElementTagNameMap {
    'x-video': XVideoElement;
  }
}

// A server that renders the page has no elements, and a page may load two copies.
if (typeof customElements === 'object' && !customElements.get('x-video'))
  customElements.define('x-video', XVideoElement);
