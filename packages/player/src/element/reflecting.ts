/** Lets a server import the module while it renders a page. */
const Base = globalThis.HTMLElement ?? Object;

/** The properties of `<video>` that only mirror its attributes. */
export class ReflectingElement extends Base {
  /** The file's address, resolved against the page's. */
  get src(): string {
    const address = this.getAttribute('src');
    return address && URL.canParse(address, this.baseURI) ? new URL(address, this.baseURI).href : (address ?? '');
  }

  set src(address: string) {
    this.setAttribute('src', address);
  }

  get autoplay(): boolean {
    return this.hasAttribute('autoplay');
  }

  set autoplay(isOn: boolean) {
    this.toggleAttribute('autoplay', Boolean(isOn));
  }

  get controls(): boolean {
    return this.hasAttribute('controls');
  }

  set controls(isOn: boolean) {
    this.toggleAttribute('controls', Boolean(isOn));
  }

  get loop(): boolean {
    return this.hasAttribute('loop');
  }

  set loop(isOn: boolean) {
    this.toggleAttribute('loop', Boolean(isOn));
  }

  get width(): number {
    return parseInt(this.getAttribute('width') ?? '') || 0;
  }

  set width(pixels: number) {
    this.setAttribute('width', `${pixels}`);
  }

  get height(): number {
    return parseInt(this.getAttribute('height') ?? '') || 0;
  }

  set height(pixels: number) {
    this.setAttribute('height', `${pixels}`);
  }

  /** A page may set properties before the element is defined. They would hide the real ones, so they are set again. */
  protected adoptEarlyProperties(): void {
    const own = this as unknown as Record<string, unknown>;
    for (const name of Object.keys(this).filter((key) => key in Object.getPrototypeOf(this))) {
      const value = own[name];
      delete own[name];
      own[name] = value;
    }
  }
}
