import { useComputed } from '@preact/signals';
import type { JSX } from 'preact';
import { HEAT_COLORS, HEAT_STEPS, KIND_COLORS, OVERLAYS, VECTOR_COLORS, type Overlay } from '../picture/overlays';
import { channelNames, type PlaneChoice } from '../picture/planes';
import { overlays, plane, player, toggleOverlay } from '../state';
import { byteSize } from '../wording';
import { Choices, Facts, Panel, Swatch } from './controls';
import { TYPE_COLORS } from './timeline';

const TITLES = { blocks: 'Blocks', modes: 'Modes', vectors: 'Vectors', bits: 'Bits' };

function FrameFacts(): JSX.Element {
  const { index = 0, frame } = player.shown.value ?? {};
  const coded = frame?.report ?? player.opened.value?.info.entries.at(index);
  const { qp, blocks } = frame?.report ?? {};
  return (
    <Facts
      facts={[
        [
          'Frame',
          [index, coded?.type, coded && byteSize(coded.bytes)].filter((part) => part !== undefined).join(' · '),
        ],
        [
          'Coding',
          [blocks?.length && `${blocks.length} blocks`, qp !== undefined && `quantiser ${qp}`]
            .filter(Boolean)
            .join(', '),
        ],
        ['Dropped', player.dropped.value && `${player.dropped.value} while playing`],
      ]}
    />
  );
}

function Legend({ title, entries }: { title: string; entries: [name: string, color: string][] }): JSX.Element {
  return (
    <p class="legend">
      <span>{title}</span>
      {entries.map(([name, color]) => (
        <Swatch color={color}>{name}</Swatch>
      ))}
    </p>
  );
}

export function InspectPanel(): JSX.Element | null {
  const channels = useComputed(() => player.shown.value && channelNames(player.shown.value.frame).join()).value;
  const info = player.opened.value?.info;
  if (!info || !channels) return null;
  const planes: [PlaneChoice, string][] = [
    ['all', 'Colour'],
    ...channels.split(',').map((name, i): [number, string] => [i, name]),
  ];
  if (info.video?.codec === 'snow') planes.push(['bands', 'Bands']);
  const on = info.inspectable ? overlays.value : [];
  return (
    <Panel title="Inspect">
      {!info.isPicture && <FrameFacts />}
      <Choices<Overlay>
        label="Overlays"
        choices={OVERLAYS.map((each) => [each, TITLES[each]])}
        isOn={(each) => on.includes(each)}
        onPick={toggleOverlay}
        disabled={!info.inspectable}
      />
      <Choices
        label="Plane"
        choices={planes}
        isOn={(each) => each === plane.value}
        onPick={(each) => (plane.value = each)}
      />
      {!info.inspectable && <p class="hint">Overlays come from xcodec’s own decoders: RealVideo, Snow and BTIC1H.</p>}
      {on.includes('modes') && <Legend title="Modes" entries={Object.entries(KIND_COLORS)} />}
      {on.includes('vectors') && (
        <Legend title="Reference" entries={VECTOR_COLORS.map((color, i) => [`${i}`, color])} />
      )}
      {on.includes('bits') && (
        <Legend title="Bits/pixel" entries={HEAT_COLORS.map((color, i) => [`${HEAT_STEPS[i - 1] ?? 0}`, color])} />
      )}
      {info.entries.length > 1 && <Legend title="Timeline" entries={Object.entries(TYPE_COLORS)} />}
    </Panel>
  );
}
