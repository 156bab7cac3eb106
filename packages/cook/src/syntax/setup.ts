import { invalidData, unsupported } from '@x/core/kit';

const enum Kind {
  Single = 0x01000001,
  SingleOrSeparate = 0x01000002,
  Joint = 0x01000003,
  Multichannel = 0x02000000,
}

const MOST_ELEMENTS = 5;
export const MOST_CODED_BANDS = 53;

/** One channel or a pair (format.md, 2). */
export interface Element {
  /** Where each of its channels goes in the output. */
  channels: number[];
  isJoint: boolean;
  /** N, B, J and P. */
  samples: number;
  bands: number;
  firstShared: number;
  panBits: number;
}

/** T. */
export function codedBands({ isJoint, bands, firstShared }: Element): number {
  return isJoint ? bands + firstShared : bands;
}

function setBits(mask: number): number[] {
  return Array.from({ length: 32 }, (_, bit) => bit).filter((bit) => (mask >> bit) & 1);
}

/** Reads a record. Its `channels` are speakers for now. */
function readRecord(bytes: Uint8Array, numberOfChannels: number): Element {
  const padded = new Uint8Array(20);
  padded.set(bytes.subarray(0, 20));
  const view = new DataView(padded.buffer);
  const kind = view.getUint32(0);
  if (![Kind.Single, Kind.SingleOrSeparate, Kind.Joint, Kind.Multichannel].includes(kind)) {
    throw unsupported(`Cook of the kind 0x${kind.toString(16)} is not supported`);
  }
  const ownCount = kind === Kind.Single ? 1 : kind === Kind.Joint ? 2 : Math.min(numberOfChannels, 2);
  const channels = setBits(kind === Kind.Multichannel ? view.getUint32(16) : 2 * ownCount - 1);
  return {
    channels,
    isJoint: kind >= Kind.Joint && channels.length === 2,
    samples: view.getUint16(4) / channels.length,
    bands: view.getUint16(6),
    firstShared: view.getUint16(12),
    panBits: view.getUint16(14),
  };
}

function isSound(element: Element, first: Element): boolean {
  const { channels, isJoint, samples, bands, firstShared, panBits } = element;
  const hasSoundPan = !isJoint || (panBits >= 2 && panBits <= 6 && firstShared <= bands);
  const hasSoundBands = bands >= 1 && Math.max(bands, firstShared) <= 50 && codedBands(element) <= MOST_CODED_BANDS;
  const hasSoundLength = [256, 512, 1024].includes(samples) && samples === first.samples;
  return channels.length <= 2 && hasSoundPan && hasSoundBands && hasSoundLength;
}

/** The elements of a stream, with their channels in WAV's order. */
export function parseSetup(setup: Uint8Array, numberOfChannels: number): Element[] {
  const elements: Element[] = [];
  // Only multichannel streams have more than one record.
  const recordBytes = setup[0] === Kind.Multichannel >> 24 ? 20 : setup.length;
  for (let at = 0; at + 8 <= setup.length && elements.length <= MOST_ELEMENTS; at += recordBytes) {
    elements.push(readRecord(setup.subarray(at), numberOfChannels));
  }
  if (!elements.length || elements.length > MOST_ELEMENTS || !elements.every((each) => isSound(each, elements[0]))) {
    throw invalidData('the setup of Cook is damaged');
  }
  const speakers = elements.flatMap(({ channels }) => channels);
  if (speakers.length !== numberOfChannels) {
    throw invalidData(`the setup of Cook has ${speakers.length} channels, not ${numberOfChannels}`);
  }
  const order = [...speakers.keys()].sort((a, b) => speakers[a] - speakers[b]);
  let next = 0;
  return elements.map((each) => ({ ...each, channels: each.channels.map(() => order.indexOf(next++)) }));
}
