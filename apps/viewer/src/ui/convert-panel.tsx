import { useComputed } from '@preact/signals';
import type { PixelFormat, Preset } from '@x/core';
import type { JSX } from 'preact';
import type { ClipInfo } from '../engine/clip';
import type { Result } from '../player/conversion';
import { conversion, player } from '../state';
import { byteSize, timeLeft } from '../wording';
import { Choices, Facts, Panel } from './controls';

const PRESETS: [Preset, string][] = [
  ['fast', 'Fast'],
  ['balanced', 'Balanced'],
  ['best', 'Best'],
];

const CHROMA_FORMATS: PixelFormat[] = ['I420', 'I444'];

function Outcome({
  result,
  originalBytes,
  isStale,
}: {
  result: Result;
  originalBytes: number;
  isStale: boolean;
}): JSX.Element {
  const { file, psnr, measured, ssimulacra2, seconds, notes, url, name, extension } = result;
  return (
    <>
      <Facts
        facts={[
          ['Size', `${byteSize(file.size)}, ${((100 * file.size) / originalBytes).toFixed(0)}% of the original`],
          ['Look', ssimulacra2 !== undefined && `${ssimulacra2.toFixed(1)} by SSIMULACRA 2`],
          [`PSNR-${measured}`, psnr === Infinity ? 'identical' : `${psnr.toFixed(2)} dB`],
          ['Time', `${seconds.toFixed(1)} s`],
        ]}
      />
      {notes.length > 0 && <p class="hint">{notes.join(' ')}</p>}
      <a class="button primary" href={isStale ? undefined : url} download={name}>
        Download .{extension}
      </a>
    </>
  );
}

interface SliderProps {
  label: string;
  setting: 'quality' | 'scale';
  min: number;
  unit?: string;
  disabled: boolean;
}

function Slider({ label, setting, min, unit, disabled }: SliderProps): JSX.Element {
  const value = conversion.settings.value[setting];
  return (
    <label class="row">
      <span class="label">{label}</span>
      <input
        type="range"
        min={min}
        value={value}
        disabled={disabled}
        onInput={(event) => conversion.change({ [setting]: event.currentTarget.valueAsNumber })}
      />
      <span class="value" aria-hidden="true">
        {value}
        {unit}
      </span>
    </label>
  );
}

function Settings({ info, disabled }: { info: ClipInfo; disabled: boolean }): JSX.Element {
  const { codec, preset, lossless, format } = conversion.settings.value;
  const encoder = info.encoders.find(({ name }) => name === codec);
  const codecs = info.encoders
    .map(({ name, title }): [string, string] => [name, name === 'av1' && info.frameCount === 1 ? 'AVIF' : title])
    .reverse();
  const formats = CHROMA_FORMATS.filter((each) => encoder?.formats.includes(each));
  return (
    <>
      <Choices
        label="Codec"
        choices={codecs}
        isOn={(each) => each === codec}
        onPick={(each) => conversion.change({ codec: each })}
        disabled={disabled}
      />
      <Choices
        label="Preset"
        choices={PRESETS}
        isOn={(each) => each === preset}
        onPick={(each) => conversion.change({ preset: each })}
        disabled={disabled}
      />
      <Slider label="Quality" setting="quality" min={0} disabled={disabled || lossless} />
      <Slider label="Resize" setting="scale" min={5} unit="%" disabled={disabled} />
      {formats.length > 1 && (
        <div class="row">
          <span class="label">Chroma</span>
          <Choices<PixelFormat | undefined>
            label="Chroma"
            choices={[
              [undefined, 'Auto'],
              ...formats.map((each): [PixelFormat, string] => [each, [...each.slice(1)].join(':')]),
            ]}
            isOn={(each) => each === format}
            onPick={(each) => conversion.change({ format: each })}
            disabled={disabled || lossless}
          />
        </div>
      )}
      {encoder?.lossless && (
        <label class="row">
          <span class="label">Lossless</span>
          <input
            type="checkbox"
            checked={lossless}
            disabled={disabled}
            onChange={() => conversion.change({ lossless: !lossless })}
          />
        </label>
      )}
    </>
  );
}

function Progress({ share, seconds }: { share: number; seconds: number }): JSX.Element {
  // A first guess would mostly measure the start-up.
  const left = share > 0 && seconds > 2 ? `, ${timeLeft(share, seconds)}` : '';
  return (
    <>
      <progress value={share} aria-label="Conversion" />
      <span class="share">{`${Math.floor(100 * share)}%${left}`}</span>
    </>
  );
}

export function ConvertPanel(): JSX.Element | null {
  const ready = useComputed(() => Boolean(player.shown.value)).value;
  const info = player.opened.value?.info;
  if (!info || !ready) return null;
  const [progress, result] = [conversion.progress.value, conversion.result.value];
  return (
    <Panel title="Convert">
      <Settings info={info} disabled={Boolean(progress) && info.frameCount !== 1} />
      {(progress || !result) && (
        <div class="row">
          {progress && <Progress {...progress} />}
          <button
            class={`button ${progress ? '' : 'wide primary'}`}
            onClick={() => (progress ? conversion.discard() : void conversion.start())}
          >
            {progress ? 'Cancel' : 'Convert'}
          </button>
        </div>
      )}
      <div class={`outcome ${progress ? 'stale' : ''}`} aria-live="polite" aria-busy={Boolean(progress)}>
        {result && <Outcome result={result} originalBytes={info.bytes} isStale={Boolean(progress)} />}
        {conversion.problem.value && <p class="notice">{conversion.problem.value}</p>}
      </div>
    </Panel>
  );
}
