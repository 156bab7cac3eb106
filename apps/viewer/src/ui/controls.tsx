import type { ComponentChildren, JSX } from 'preact';

const ICONS = {
  play: 'M7 4.5v15l12-7.5z',
  pause: 'M8 5v14M16 5v14',
  back: 'M6 5v14M18 6v12l-8-6z',
  forward: 'M18 5v14M6 6v12l8-6z',
  loop: 'M17 3l3 3-3 3M20 6H9a5 5 0 0 0-5 5M7 21l-3-3 3-3M4 18h11a5 5 0 0 0 5-5',
  sound: 'M4 9.5v5h3.5L12 19V5L7.5 9.5zM16 9a4 4 0 0 1 0 6M18.5 6a8 8 0 0 1 0 12',
  silence: 'M4 9.5v5h3.5L12 19V5L7.5 9.5zM16 9.5l5 5M21 9.5l-5 5',
  minus: 'M6 12h12',
  plus: 'M6 12h12M12 6v12',
  save: 'M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14',
  expand: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
};

interface IconButtonProps {
  icon: keyof typeof ICONS;
  label: string;
  pressed?: boolean;
  disabled?: boolean;
  onClick: () => unknown;
}

export function IconButton({ icon, label, pressed, disabled, onClick }: IconButtonProps): JSX.Element {
  return (
    <button
      class={`icon ${icon}`}
      aria-label={label}
      title={label}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={onClick}
    >
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}

interface ChoicesProps<T> {
  label: string;
  choices: [value: T, title: string][];
  isOn: (value: T) => boolean;
  onPick: (value: T) => unknown;
  disabled?: boolean;
}

/** A row of buttons that stay pressed. */
export function Choices<T>({ label, choices, isOn, onPick, disabled }: ChoicesProps<T>): JSX.Element {
  return (
    <div class="choices" role="group" aria-label={label}>
      {choices.map(([value, title]) => (
        <button key={title} aria-pressed={isOn(value)} disabled={disabled} onClick={() => onPick(value)}>
          {title}
        </button>
      ))}
    </div>
  );
}

export function Panel({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <section class="panel" aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

/** Names and values; those without a value are left out. */
export function Facts({ facts }: { facts: [name: string, value: string | false | 0 | undefined][] }): JSX.Element {
  return <dl>{facts.flatMap(([name, value]) => (value ? [<dt>{name}</dt>, <dd>{value}</dd>] : []))}</dl>;
}

export function Swatch({ color, children }: { color: string; children: ComponentChildren }): JSX.Element {
  return (
    <span class="swatch">
      <i style={{ background: color }} />
      {children}
    </span>
  );
}
