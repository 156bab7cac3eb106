import { invalidOption, type AudioConfig } from '@x/core';
import type { Sink } from '../io/sink';
import type { MediaMuxer, Muxer, VideoInit } from '../types';
import type { OutputContainer } from './outputs';

/** Any muxer's class. Those of the containers that take no sound have no `writeAudio`. */
export type MuxerClass = new (sink: Sink, video: VideoInit, audio?: AudioConfig) => Muxer & Partial<MediaMuxer>;

const MUXERS: Record<OutputContainer, () => Promise<MuxerClass>> = {
  mp4: async () => (await import('../mov/muxer')).Mp4Muxer,
  mov: async () => (await import('../mov/muxer')).MovMuxer,
  matroska: async () => (await import('../matroska/muxer')).MatroskaMuxer,
  webm: async () => (await import('../matroska/muxer')).WebmMuxer,
  avi: async () => (await import('../avi/muxer')).AviMuxer,
  realmedia: async () => (await import('../realmedia/muxer')).RealMediaMuxer,
  ivf: async () => (await import('../av1/muxers')).IvfMuxer,
  obu: async () => (await import('../av1/muxers')).ObuMuxer,
  y4m: async () => (await import('../y4m/muxer')).Y4mMuxer,
  bmp: async () => (await import('../bmp/muxer')).BmpMuxer,
};

/** Loads one container's muxer. */
export async function loadMuxer(container: OutputContainer): Promise<MuxerClass> {
  if (Object.hasOwn(MUXERS, container)) return MUXERS[container]();
  throw invalidOption(`the container must be one of ${Object.keys(MUXERS).join(', ')}, not ${container}`);
}
