import { hasAlpha, type Frame } from '@x/core';
import { createPainter, type Painter } from '../painting/painter';
import { hasQuickWebgl } from '../painting/webgl';
import { make } from './dom';
import { STYLE } from './style';

/** The size of a `<video>` without a picture. */
const EMPTY_SIZE = { width: 300, height: 150 };
/** How long a notice of something passing stays, in milliseconds. */
const NOTICE_TIME = 6000;

let isWebglQuick: boolean | undefined;

/** What the element shows: the picture in its shape, and a notice. */
export class Screen {
  private readonly sizing = new CSSStyleSheet();
  private readonly notice = make('p', { class: 'notice', part: 'notice', role: 'status' });
  private noticeTimer: ReturnType<typeof setTimeout> | undefined;
  private canvas: HTMLCanvasElement | undefined;
  private paint: Painter | undefined;
  private alpha = false;
  private hasLostWebgl = false;

  constructor(private readonly root: ShadowRoot) {
    // Constructed sheets, since a content security policy may forbid <style>.
    const style = new CSSStyleSheet();
    style.replaceSync(STYLE);
    root.adoptedStyleSheets = [style, this.sizing];
    root.append(this.notice);
  }

  /** Sizes the element as a `<video>` is sized: by the picture, unless its attributes or the page's style say otherwise. */
  resize(picture: { width: number; height: number }, width: number, height: number): void {
    const own = picture.width > 0 ? picture : EMPTY_SIZE;
    const fixed = `${width > 0 ? `width: ${width}px;` : ''} ${height > 0 ? `height: ${height}px;` : ''}`;
    this.sizing.replaceSync(
      `:host { --ratio: ${own.width / own.height}; aspect-ratio: var(--ratio); contain-intrinsic-size: ${own.width}px ${own.height}px; ${fixed} }`,
    );
  }

  show(frame: Frame): void {
    const alpha = this.alpha || hasAlpha(frame);
    // A canvas keeps its kind of context, so another kind takes a new one.
    if (!this.paint || alpha !== this.alpha) {
      this.clear();
      const canvas = (this.canvas = make('canvas', { part: 'picture', 'aria-hidden': 'true' }));
      canvas.addEventListener('webglcontextlost', () => {
        if (canvas === this.canvas) [this.hasLostWebgl, this.paint] = [true, undefined];
      });
      const webgl = !this.hasLostWebgl && (isWebglQuick ??= hasQuickWebgl());
      this.paint = createPainter(canvas, { webgl, alpha, colorSpace: frame.colorSpace });
      this.alpha = alpha;
      this.root.prepend(canvas);
    }
    this.paint(frame);
  }

  /** Shows a sentence, or with an empty one none. */
  tell(text: string, isPassing = false): void {
    clearTimeout(this.noticeTimer);
    this.notice.textContent = text;
    if (isPassing) this.noticeTimer = setTimeout(() => this.tell(''), NOTICE_TIME);
  }

  clear(): void {
    const { canvas } = this;
    [this.canvas, this.paint, this.alpha] = [undefined, undefined, false];
    canvas?.remove();
    // A page may have only a few contexts at once.
    if (canvas?.dataset.painter === 'webgl')
      canvas.getContext('webgl')?.getExtension('WEBGL_lose_context')?.loseContext();
  }
}
