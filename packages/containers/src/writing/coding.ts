import { invalidOption, type Packet } from '@x/core';
import { withoutTemporalDelimiters } from '../av1/obu';
import { describeAv1 } from '../av1/sequence-header';
import { frameTime } from '../time';
import type { VideoConfig } from '../types';

/** The track as MP4 and Matroska describe it: for AV1, with the setup and colour of its own sequence header. */
export function describeTrack(video: VideoConfig, first: Packet | undefined): VideoConfig {
  if (!first) throw invalidOption('there are no packets to write');
  if (!first.key) throw invalidOption('the first packet must be a key frame');
  if (video.codec !== 'av1') return video;
  const { description, layout } = describeAv1(first.data);
  return { ...video, description, colorSpace: { ...video.colorSpace, ...layout.colorSpace } };
}

/** A packet as those containers store it, with a duration. */
export function stored({ codec, frameRate }: VideoConfig, packet: Packet): Packet {
  const data = codec === 'av1' ? withoutTemporalDelimiters(packet.data) : packet.data;
  return { ...packet, data, duration: packet.duration || frameTime(1, frameRate) };
}
