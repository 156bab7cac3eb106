import { useComputed } from '@preact/signals';
import type { Track } from '@x/containers/lazy';
import type { Frame } from '@x/core';
import type { JSX } from 'preact';
import { player } from '../state';
import { byteSize, capitalised, containerTitle } from '../wording';
import { Facts, Panel } from './controls';

function describePixels({ format, colorSpace: { matrix, fullRange } }: Frame): string {
  if (format === 'RGBA') return 'RGBA';
  const range = (fullRange ?? format === 'I400') ? 'full range' : 'limited range';
  if (format === 'I400') return `Grey, ${range}`;
  const colors =
    matrix === 'bt709' ? 'BT.709' : matrix === 'bt2020-ncl' ? 'BT.2020' : matrix === 'rgb' ? 'GBR' : 'BT.601';
  return `${[...format.slice(1)].join(':')}, ${colors}, ${range}`;
}

function describeTrack(track: Track, title: string, isPlayed: boolean): string {
  return [title, track.type === 'audio' && track.sampleRate && `${track.sampleRate} Hz`, !isPlayed && 'not played']
    .filter(Boolean)
    .join(', ');
}

export function FilePanel(): JSX.Element | null {
  const pixels = useComputed(() => player.shown.value && describePixels(player.shown.value.frame)).value;
  const { name, info } = player.opened.value ?? {};
  if (!info) return null;
  const { container, bytes, tracks, video, frameCount, frameDuration, metadata, titles, isPicture, sound } = info;
  const size = video && `${video.width}×${video.height}`;
  const moving = frameCount > 1;
  return (
    <Panel title="File">
      <p class="name">{name}</p>
      <Facts
        facts={[
          [isPicture ? 'Picture' : 'Container', `${containerTitle(container)}, ${byteSize(bytes)}`],
          ['Size', isPicture && size],
          ['Video', !isPicture && video && `${capitalised(titles[video.codec])}, ${size}`],
          ['Pixels', pixels],
          [
            'Frames',
            moving &&
              `${frameCount} at ${+(1e6 / frameDuration).toFixed(3)} fps, ${Math.round((8000 * bytes) / frameCount / frameDuration)} kbit/s`,
          ],
          ...tracks
            .filter((track) => track !== video)
            .map((track): [string, string] => [
              capitalised(track.type),
              describeTrack(track, titles[track.codec], track === sound),
            ]),
          ...Object.entries(metadata).map(([key, value]): [string, string] => [capitalised(key), value]),
        ]}
      />
    </Panel>
  );
}
