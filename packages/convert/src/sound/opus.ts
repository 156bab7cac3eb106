import type { AudioConfig, Packet } from '@x/core';
import { createEncoder } from '../generated/libopus';
import { decodePacket, type AnyAudioDecoder } from './decode';
import { mixDown } from './mix';
import { clip } from './samples';
import { Timeline } from './timeline';
import type { SoundTrack } from './track';

const SAMPLE_RATE = 48_000;
const FRAME_LENGTH = 960;
const FRAME_MICROSECONDS = 20_000;

interface OpusSetup {
  input: AudioConfig;
  bitrate: number | undefined;
  makeDecoder: () => Promise<AnyAudioDecoder>;
  onDamage: (time: number, reason: string) => void;
}

/** The identification header of RFC 7845, section 5.1. */
function opusHead(channels: number, preSkip: number, inputRate: number): Uint8Array {
  const head = new Uint8Array(19);
  head.set([...new TextEncoder().encode('OpusHead'), 1, channels]);
  const view = new DataView(head.buffer);
  view.setUint16(10, preSkip, true);
  view.setUint32(12, inputRate, true);
  return head;
}

/** Sound that is decoded, mixed down, resampled and encoded as Opus. */
export async function opusTrack({ input, bitrate, makeDecoder, onDamage }: OpusSetup): Promise<SoundTrack> {
  let decoder = await makeDecoder();
  const channels = input.numberOfChannels > 1 ? 2 : 1;
  // Sound of a low rate has no treble to spend bits on.
  const usualBitrate = channels * Math.max(24_000, Math.min(48_000, 1.5 * input.sampleRate));
  const encoder = await createEncoder({
    channels,
    sampleRate: SAMPLE_RATE,
    bitrate: Math.round(bitrate ?? usualBitrate),
  });
  const preSkip = encoder.getLookahead();
  const timeline = new Timeline(SAMPLE_RATE, channels, FRAME_LENGTH);
  let [count, start, time] = [0, 0, 0];

  function encode(frames: Iterable<Float32Array>): Packet[] {
    return Array.from(frames, (frame) => {
      const timestamp = FRAME_MICROSECONDS * count++;
      return { data: encoder.encodeFloat(frame), key: true, timestamp, duration: FRAME_MICROSECONDS };
    });
  }

  async function transcode(packet?: Packet): Promise<Packet[]> {
    time = packet?.timestamp ?? time;
    const blocks = await decodePacket(decoder, packet, (reason) => {
      onDamage(time, reason);
      timeline.interrupt();
    });
    const wanted = blocks.flatMap((block) => clip(block, start, track.end));
    return wanted.flatMap((block) => encode(timeline.push(mixDown(block, channels))));
  }

  const closeDecoder = (): void => void ('close' in decoder && decoder.close());
  const description = opusHead(channels, preSkip, input.sampleRate);
  const track: SoundTrack = {
    config: { codec: 'opus', sampleRate: SAMPLE_RATE, numberOfChannels: channels, description },
    end: Infinity,
    push: transcode,
    interrupt: () => timeline.interrupt(),
    async splice(at) {
      const rest = await transcode();
      closeDecoder();
      [decoder, start] = [await makeDecoder(), at];
      timeline.interrupt();
      return rest;
    },
    finish: async () => [...(await transcode()), ...encode(timeline.finish(preSkip))],
    close() {
      closeDecoder();
      encoder.free();
    },
  };
  return track;
}
