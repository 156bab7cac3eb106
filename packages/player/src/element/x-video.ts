import { maySound } from '../playback/autoplay';
import { Controls } from './controls';
import type { PlaybackError } from './errors';
import { ReflectingElement } from './reflecting';
import { Screen } from './screen';
import { Ready, Session } from './session';

const [SLOWEST, FASTEST] = [1 / 16, 16];

function finite(name: string, value: number): number {
  if (!Number.isFinite(+value)) throw new TypeError(`${name} must be a finite number`);
  return +value;
}

/** `<x-video>`, which follows `HTMLVideoElement`. Times are in seconds. */
export class XVideoElement extends ReflectingElement {
  /** @internal */
  static readonly observedAttributes = ['src', 'controls', 'muted', 'width', 'height'];
  readonly #screen = new Screen(this.attachShadow({ mode: 'open' }));
  #controls: Controls | undefined;
  #session: Session | undefined;
  #object: Blob | null = null;
  /** Where the next session starts, in microseconds. */
  #startTime = 0;
  /** Whether that time was kept when the element left the page, and so belongs to the old source. */
  #isResuming = false;
  #paused = true;
  #mayAutoplay = true;
  #volume = 1;
  #muted = false;
  #rate = 1;
  /** The promises of `play()` that wait for the clock to start. */
  readonly #pending: { resolve(): void; reject(error: DOMException): void }[] = [];

  /** A `File` or `Blob` to play instead of `src`. */
  get srcObject(): Blob | null {
    return this.#object;
  }

  set srcObject(file: Blob | null) {
    if (file && !(file instanceof Blob)) throw new TypeError('srcObject must be a File or a Blob');
    this.#object = file ?? null;
    this.load();
  }

  get currentTime(): number {
    return (this.#session?.playback?.time ?? this.#session?.firstTime ?? this.#startTime) / 1e6;
  }

  set currentTime(seconds: number) {
    const time = Math.max(0, Math.round(1e6 * finite('currentTime', seconds)));
    if (this.#session) void this.#session.seek(time);
    else this.#startTime = time;
  }

  /** NaN until it is known. It is corrected if the file turns out to be longer or shorter than it says. */
  get duration(): number {
    return (this.#session?.info?.duration ?? NaN) / 1e6;
  }

  get paused(): boolean {
    return this.#paused;
  }

  get ended(): boolean {
    return this.#session?.ended ?? false;
  }

  get seeking(): boolean {
    return !this.error && this.readyState > Ready.Metadata && Boolean(this.#session?.playback?.seeking);
  }

  get readyState(): number {
    return this.#session?.readyState ?? Ready.Nothing;
  }

  get error(): PlaybackError | null {
    return this.#session?.error ?? null;
  }

  /** The size at which the picture is meant to be shown: cropped, turned, and in square pixels. */
  get videoWidth(): number {
    return this.#session?.info?.width ?? 0;
  }

  get videoHeight(): number {
    return this.#session?.info?.height ?? 0;
  }

  get volume(): number {
    return this.#volume;
  }

  set volume(volume: number) {
    if (finite('volume', volume) < 0 || volume > 1)
      throw new DOMException('volume must be from 0 to 1', 'IndexSizeError');
    this.#setSound(+volume, this.#muted);
  }

  get muted(): boolean {
    return this.#muted;
  }

  set muted(isMuted: boolean) {
    this.#setSound(this.#volume, Boolean(isMuted));
  }

  /** From 1/16 to 16. The sound keeps its pitch. */
  get playbackRate(): number {
    return this.#rate;
  }

  set playbackRate(rate: number) {
    if (finite('playbackRate', rate) < SLOWEST || rate > FASTEST) {
      throw new DOMException('playbackRate must be from 1/16 to 16', 'NotSupportedError');
    }
    if (+rate === this.#rate) return;
    this.#rate = +rate;
    this.#apply();
    this.#emit('ratechange');
  }

  /** Resolves once it plays. Rejects with a `NotAllowedError` where the browser's autoplay rules forbid sound. */
  play(): Promise<void> {
    if (this.error) return Promise.reject(new DOMException(this.error.message, 'NotSupportedError'));
    if (!this.#paused) return this.#pending.length > 0 ? this.#promise() : Promise.resolve();
    if (!this.#isAllowed())
      return Promise.reject(new DOMException('sound needs a gesture of the user first', 'NotAllowedError'));
    this.#open();
    if (this.ended) this.currentTime = 0;
    [this.#paused, this.#mayAutoplay] = [false, false];
    this.#emit('play');
    const playing = this.#promise();
    this.#apply();
    return playing;
  }

  pause(): void {
    this.#mayAutoplay = false;
    if (this.#paused) return;
    this.#halt(new DOMException('play() was interrupted by pause()', 'AbortError'));
    for (const type of ['timeupdate', 'pause']) this.#emit(type);
  }

  /** Starts again with the present source. */
  load(): void {
    if (this.#session || this.#isResuming) [this.#startTime, this.#isResuming] = [0, false];
    this.#close();
    this.#mayAutoplay = true;
    // A moment later, so that a page can set several properties first.
    queueMicrotask(() => this.isConnected && this.#open());
  }

  getVideoPlaybackQuality(): { totalVideoFrames: number; droppedVideoFrames: number } {
    const { shown = 0, dropped = 0 } = this.#session?.playback ?? {};
    return { totalVideoFrames: shown + dropped, droppedVideoFrames: dropped };
  }

  /** @internal */
  connectedCallback(): void {
    this.adoptEarlyProperties();
    this.#resize();
    queueMicrotask(() => this.isConnected && this.#open());
  }

  /** Frees the worker, unless the element is only being moved. @internal */
  disconnectedCallback(): void {
    queueMicrotask(() => {
      if (this.isConnected || !this.#session) return;
      const time = Math.round(1e6 * this.currentTime);
      if (!this.#paused) this.pause();
      this.#close();
      [this.#startTime, this.#isResuming] = [time, true];
    });
  }

  /** @internal */
  attributeChangedCallback(name: string, _old: string | null, value: string | null): void {
    if (name === 'src') this.load();
    else if (name === 'muted') this.muted = value !== null;
    else if (name !== 'controls') this.#resize();
    else if (value === null) this.#controls?.element.remove();
    else this.shadowRoot?.insertBefore((this.#controls ??= new Controls(this)).element, this.shadowRoot.lastChild);
  }

  #open(): void {
    const file = this.#object ?? this.src;
    if (this.#session || !file) return;
    this.#emit('loadstart');
    const host = {
      screen: this.#screen,
      emit: (type: string): void => this.#emit(type),
      onMetadata: (): void => {
        this.#resize();
        for (const type of ['durationchange', 'resize', 'loadedmetadata']) this.#emit(type);
      },
      onReady: (): void => {
        if (this.autoplay && this.#mayAutoplay) this.play().catch(() => undefined);
        this.#apply();
      },
      onEnd: (): void => {
        if (this.loop) return void (this.currentTime = 0);
        this.pause();
        this.#emit('ended');
      },
      onError: (): void => {
        this.#emit('error');
        this.#halt(new DOMException(this.error?.message, 'NotSupportedError'));
      },
    };
    this.#session = new Session(file, host, this.#startTime);
  }

  #close(): void {
    if (!this.#session) return;
    this.#halt(new DOMException('play() was interrupted by a new load', 'AbortError'));
    this.#session.close();
    this.#session = undefined;
    this.#screen.clear();
    this.#screen.tell('');
    this.#emit('emptied');
  }

  #promise(): Promise<void> {
    return new Promise((resolve, reject) => this.#pending.push({ resolve, reject }));
  }

  #halt(reason: DOMException): void {
    this.#paused = true;
    this.#apply();
    for (const pending of this.#pending.splice(0)) pending.reject(reason);
  }

  #isAllowed(): boolean {
    return this.#muted || this.#volume === 0 || this.#session?.info?.hasSound === false || maySound();
  }

  #setSound(volume: number, isMuted: boolean): void {
    if (volume === this.#volume && isMuted === this.#muted) return;
    [this.#volume, this.#muted] = [volume, isMuted];
    // As in <video>, unmuting is no way around the autoplay rules.
    if (!this.#paused && !this.#isAllowed()) this.pause();
    this.#apply();
    this.#emit('volumechange');
  }

  /** Hands the element's state to its playback, once that has shown a picture. */
  #apply(): void {
    const playback = this.#session?.playback;
    if (!playback || this.readyState <= Ready.Metadata) return;
    playback.rate = this.#rate;
    playback.volume = this.#muted ? 0 : this.#volume;
    if (this.#paused) playback.pause();
    else playback.play();
  }

  #resize(): void {
    this.#screen.resize({ width: this.videoWidth, height: this.videoHeight }, this.width, this.height);
  }

  /** Events come after the code that caused them, as those of `<video>` do. */
  #emit(type: string): void {
    const started = type === 'playing' ? this.#pending.splice(0) : [];
    queueMicrotask(() => {
      this.dispatchEvent(new Event(type));
      for (const pending of started) pending.resolve();
    });
  }
}
