import type { JSX } from 'preact';
import { fittingScale, player, saveFrame, SPEEDS, toggleFullScreen, zoom, zoomStep } from '../state';
import { clockTime } from '../wording';
import { IconButton } from './controls';

function Clock(): JSX.Element {
  const { frameCount = 0, frameDuration = 0, entries = [] } = player.opened.value?.info ?? {};
  const start = entries.at(0)?.timestamp ?? 0;
  const end = (entries.at(-1)?.timestamp ?? (frameCount - 1) * frameDuration) + frameDuration;
  return (
    <span class="clock">
      {clockTime((player.shown.value?.frame.timestamp ?? start) - start)} <span>/ {clockTime(end - start)}</span>
    </span>
  );
}

export function Transport(): JSX.Element {
  const [playing, muted] = [player.playing.value, player.muted.value];
  const info = player.opened.value?.info;
  const empty = !info || Boolean(info.problem);
  const still = empty || info.frameCount === 1;
  return (
    <div class="transport">
      <div role="group" aria-label="Playback" hidden={info?.isPicture}>
        <IconButton
          icon={playing ? 'pause' : 'play'}
          label={playing ? 'Pause' : 'Play'}
          disabled={still}
          onClick={() => player.toggle()}
        />
        <IconButton icon="back" label="Previous frame" disabled={still} onClick={() => player.step(-1)} />
        <IconButton icon="forward" label="Next frame" disabled={still} onClick={() => player.step(1)} />
        <IconButton
          icon="loop"
          label="Loop"
          pressed={player.loop.value}
          onClick={() => (player.loop.value = !player.loop.value)}
        />
        {info?.sound && (
          <IconButton
            icon={muted ? 'silence' : 'sound'}
            label={muted ? 'Unmute' : 'Mute'}
            onClick={() => (player.muted.value = !muted)}
          />
        )}
        <select
          aria-label="Speed"
          value={player.speed.value}
          onChange={(event) => (player.speed.value = +event.currentTarget.value)}
        >
          {SPEEDS.map((speed) => (
            <option value={speed}>{speed}×</option>
          ))}
        </select>
        <Clock />
      </div>
      <div role="group" aria-label="View">
        <IconButton icon="minus" label="Zoom out" disabled={empty} onClick={() => zoomStep(-1)} />
        <button class="scale" title="Fit the picture" onClick={() => (zoom.value = undefined)}>
          {Math.round(100 * (zoom.value?.scale ?? fittingScale.value))}%
        </button>
        <IconButton icon="plus" label="Zoom in" disabled={empty} onClick={() => zoomStep(1)} />
        <IconButton icon="save" label="Save the frame as PNG" disabled={empty} onClick={saveFrame} />
        <IconButton icon="expand" label="Full screen" onClick={toggleFullScreen} />
      </div>
    </div>
  );
}
