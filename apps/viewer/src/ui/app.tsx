import { useComputed, useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import icon from '../icon.svg';
import { SHORTCUTS } from '../shortcuts';
import { open, player, SAMPLES } from '../state';
import { Choices, Facts } from './controls';
import { ConvertPanel } from './convert-panel';
import { FilePanel } from './file-panel';
import { InspectPanel } from './inspect-panel';
import { Stage } from './stage';
import { Timeline } from './timeline';
import { Transport } from './transport';

function openFirst(files: FileList | null | undefined): void {
  if (files?.length) open(files[0], files[0].name);
}

function Header(): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  const origin = player.opened.value?.origin;
  const pick = ({ currentTarget }: JSX.TargetedEvent<HTMLInputElement>): void => {
    openFirst(currentTarget.files);
    currentTarget.value = '';
  };
  return (
    <header>
      <h1>
        <img src={icon} alt="" />
        xcodec <span>viewer</span>
      </h1>
      <p class="hint">Drop a video or a picture anywhere. It never leaves this browser.</p>
      <Choices
        label="Samples"
        choices={SAMPLES.map((sample) => [sample, sample.title])}
        isOn={({ url }) => new URL(url, location.href).href === origin}
        onPick={({ url, name }) => open(url, name)}
      />
      <button class="button primary" onClick={() => picker.current?.click()}>
        Open a file
      </button>
      <input ref={picker} type="file" hidden onChange={pick} />
    </header>
  );
}

/** Trouble that leaves a picture on show. */
function Notice(): JSX.Element | null {
  const text = useComputed(() => {
    const [problem, damage] = [player.problem.value, player.damage.value];
    if (!player.shown.value) return undefined;
    if (problem) return `Playing stopped: ${problem}.`;
    if (player.soundProblem.value) return `No sound: ${player.soundProblem.value}.`;
    return damage && `This file is damaged (${damage}). What can be decoded is shown.`;
  }).value;
  return text ? (
    <p class="notice" role="alert">
      {text}
    </p>
  ) : null;
}

export function App(): JSX.Element {
  const dragging = useSignal(false);
  const drag =
    (over: boolean) =>
    (event: DragEvent): void => {
      event.preventDefault();
      dragging.value = over;
      if (event.type === 'drop') openFirst(event.dataTransfer?.files);
    };
  return (
    <div
      class={`app ${dragging.value ? 'dragging' : ''}`}
      onDragOver={drag(true)}
      onDragLeave={drag(false)}
      onDrop={drag(false)}
    >
      <Header />
      <main class="player">
        <Stage />
        <Notice />
        <Timeline />
        <Transport />
      </main>
      <aside aria-label="Details">
        <FilePanel />
        <InspectPanel />
        <ConvertPanel />
        <details class="panel">
          <summary>Keyboard</summary>
          <Facts facts={SHORTCUTS.map(({ shown, does }) => [shown, does])} />
        </details>
        <p class="panel hint">
          <a href="THIRD-PARTY.md">Third-party notices</a>
        </p>
      </aside>
    </div>
  );
}
