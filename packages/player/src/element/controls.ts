import { icon, make } from './dom';

/** What the controls use of the element, which is what `<video>` offers too. */
type Player = HTMLElement &
  Pick<HTMLVideoElement, 'play' | 'pause' | 'paused' | 'currentTime' | 'duration' | 'volume' | 'muted'>;

const SPEAKER = 'M4 9.5v5h3.5L12 19V5L7.5 9.5z';
const ICONS = {
  Play: 'M7 4.5v15l12-7.5z',
  Pause: 'M7 5h2v14H7zM15 5h2v14h-2z',
  Mute: `${SPEAKER}M16 9a4 4 0 0 1 0 6M18.5 6a8 8 0 0 1 0 12`,
  Unmute: `${SPEAKER}M16 9.5l5 5M21 9.5l-5 5`,
  'Full screen': 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  'Leave full screen': 'M4 9h5V4M15 4v5h5M20 15h-5v5M9 20v-5H4',
};
const EVENTS = [
  'play',
  'pause',
  'timeupdate',
  'seeking',
  'durationchange',
  'volumechange',
  'emptied',
  'error',
  'fullscreenchange',
];
/** How long the controls stay while playing, in milliseconds. */
const IDLE_TIME = 3000;
const SEEK_SECONDS = 5;
const VOLUME_STEP = 0.1;

function clockTime(seconds: number): string {
  const whole = Math.floor(seconds || 0);
  const [hours, minutes, rest] = [
    Math.floor(whole / 3600),
    Math.floor(whole / 60) % 60,
    `${whole % 60}`.padStart(2, '0'),
  ];
  return hours ? `${hours}:${`${minutes}`.padStart(2, '0')}:${rest}` : `${minutes}:${rest}`;
}

function label(button: HTMLButtonElement, name: keyof typeof ICONS): void {
  if (button.title === name) return;
  button.title = name;
  button.setAttribute('aria-label', name);
  button.replaceChildren(icon(ICONS[name]));
}

/** The element's own controls. They are the browser's buttons and sliders, which every input device knows. */
export class Controls {
  readonly element: HTMLElement;
  private readonly play = make('button', { class: 'play' });
  private readonly time = make('span', { class: 'time', 'aria-hidden': 'true' });
  private readonly seek = make('input', { class: 'seek', type: 'range', step: 'any', 'aria-label': 'Position' });
  private readonly mute = make('button');
  private readonly volume = make('input', {
    class: 'volume',
    type: 'range',
    max: '1',
    step: '0.05',
    'aria-label': 'Volume',
  });
  private readonly fullScreen = make('button');
  private idleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly player: Player) {
    const { play, time, seek, mute, volume, fullScreen } = this;
    const bar = make('div', { class: 'bar' }, play, time, seek, mute, volume, fullScreen);
    const element = (this.element = make(
      'div',
      { class: 'controls', part: 'controls', role: 'group', 'aria-label': 'Video player' },
      bar,
    ));
    fullScreen.hidden = !document.fullscreenEnabled;
    play.onclick = () => this.toggle();
    seek.oninput = () => (player.currentTime = seek.valueAsNumber);
    mute.onclick = () => (player.muted = !player.muted);
    volume.oninput = () => this.setVolume(volume.valueAsNumber);
    fullScreen.onclick = () => this.toggleFullScreen();
    element.onkeydown = (event) => this.press(event);
    element.onpointermove = ({ pointerType }) => pointerType === 'mouse' && this.reveal();
    element.onclick = (event) => {
      // A finger's first tap only brings the controls back.
      const isWaking = event.pointerType === 'touch' && element.classList.contains('idle');
      if (event.target === element && !isWaking) {
        this.toggle();
        play.focus({ preventScroll: true, focusVisible: false } as FocusOptions);
      }
      this.reveal();
    };
    for (const type of EVENTS) player.addEventListener(type, () => this.update());
    for (const type of ['play', 'pause', 'emptied', 'error']) player.addEventListener(type, () => this.reveal());
    this.update();
  }

  private update(): void {
    const { paused, currentTime, duration, muted, volume } = this.player;
    const [now, end] = [clockTime(currentTime), clockTime(duration)];
    label(this.play, paused ? 'Play' : 'Pause');
    label(this.mute, muted ? 'Unmute' : 'Mute');
    label(this.fullScreen, this.player.matches(':fullscreen') ? 'Leave full screen' : 'Full screen');
    this.time.textContent = duration ? `${now} / ${end}` : now;
    this.seek.disabled = !duration;
    this.seek.max = `${duration || 1}`;
    this.seek.valueAsNumber = currentTime;
    this.seek.setAttribute('aria-valuetext', `${now} of ${end}`);
    this.volume.valueAsNumber = muted ? 0 : volume;
    this.volume.setAttribute('aria-valuetext', `${Math.round(100 * this.volume.valueAsNumber)}%`);
  }

  private press(event: KeyboardEvent): void {
    const { player } = this;
    const isVolume = event.target === this.volume;
    const sign = /Right|Up/.test(event.key) ? 1 : -1;
    const key = event.key
      .toLowerCase()
      .replace(/^arrow(left|right)$/, isVolume ? 'volume' : 'seek')
      .replace(/^arrow(up|down)$/, 'volume');
    const action = new Map<string, () => unknown>([
      ['k', () => this.toggle()],
      ['m', () => (player.muted = !player.muted)],
      ['f', () => this.toggleFullScreen()],
      ['seek', () => (player.currentTime += sign * SEEK_SECONDS)],
      ['volume', () => this.setVolume((player.muted ? 0 : player.volume) + sign * VOLUME_STEP)],
    ]).get(key === ' ' && event.target instanceof HTMLInputElement ? 'k' : key);
    this.reveal();
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  private toggle(): void {
    if (this.player.paused) this.player.play().catch(() => undefined);
    else this.player.pause();
  }

  private setVolume(volume: number): void {
    this.player.volume = Math.max(0, Math.min(volume, 1));
    this.player.muted = false;
  }

  private toggleFullScreen(): void {
    const change = this.player.matches(':fullscreen') ? document.exitFullscreen() : this.player.requestFullscreen();
    change.catch(() => undefined);
  }

  private reveal(): void {
    clearTimeout(this.idleTimer);
    this.element.classList.remove('idle');
    if (!this.player.paused) this.idleTimer = setTimeout(() => this.element.classList.add('idle'), IDLE_TIME);
  }
}
