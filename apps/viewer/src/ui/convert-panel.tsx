import { useComputed } from '@preact/signals';
import type { Preset } from '@x/core';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Result } from '../player/conversion';
import { conversion, player } from '../state';
import { byteSize } from '../wording';
import { Choices, Facts, Panel } from './controls';

const PRESETS: [Preset, string][] = [
  ['fast', 'Fast'],
  ['balanced', 'Balanced'],
  ['best', 'Best'],
];

function Outcome({ result, originalBytes }: { result: Result; originalBytes: number }): JSX.Element {
  const { file, psnr, measured, seconds, notes, url, name, extension } = result;
  return (
    <>
      <Facts
        facts={[
          ['Size', `${byteSize(file.size)}, ${((100 * file.size) / originalBytes).toFixed(0)}% of the original`],
          [`PSNR-${measured}`, psnr === Infinity ? 'identical' : `${psnr.toFixed(2)} dB`],
          ['Time', `${seconds.toFixed(1)} s`],
        ]}
      />
      {notes.length > 0 && <p class="hint">{notes.join(' ')}</p>}
      <a class="button primary" href={url} download={name}>
        Download .{extension}
      </a>
    </>
  );
}

export function ConvertPanel(): JSX.Element | null {
  const [codec, setCodec] = useState('av1');
  const [preset, setPreset] = useState<Preset>('balanced');
  const [quality, setQuality] = useState(60);
  const ready = useComputed(() => Boolean(player.shown.value)).value;
  const info = player.opened.value?.info;
  if (!info || !ready) return null;
  const [progress, result] = [conversion.progress.value, conversion.result.value];
  const running = progress !== undefined;
  const encoders = info.encoders
    .map(([name, title]): [string, string] => [name, name === 'av1' && info.frameCount === 1 ? 'AVIF' : title])
    .reverse();
  return (
    <Panel title="Convert">
      <Choices label="Codec" choices={encoders} isOn={(each) => each === codec} onPick={setCodec} disabled={running} />
      <Choices
        label="Preset"
        choices={PRESETS}
        isOn={(each) => each === preset}
        onPick={setPreset}
        disabled={running}
      />
      <label class="row">
        Quality
        <input
          type="range"
          value={quality}
          disabled={running}
          onInput={(event) => setQuality(event.currentTarget.valueAsNumber)}
        />
        <span aria-hidden="true">{quality}</span>
      </label>
      <div class="row">
        {running && <progress value={progress} aria-label="Conversion" />}
        <button
          class={`button ${running ? '' : result ? 'wide' : 'wide primary'}`}
          onClick={() => (running ? conversion.cancel() : void conversion.start({ codec, preset, quality }))}
        >
          {running ? 'Cancel' : 'Convert'}
        </button>
      </div>
      <div class="outcome" aria-live="polite">
        {result && <Outcome result={result} originalBytes={info.bytes} />}
        {conversion.problem.value && <p class="notice">{conversion.problem.value}</p>}
      </div>
    </Panel>
  );
}
