import type { Media } from '@x/convert/open';

/** The time of the last frame, at or before `time`, from which decoding can start; 0 for the start of the file. */
export async function entryPoint({ demuxer, video }: Media, time: number): Promise<number> {
  while (demuxer && video && time > 0) {
    const packets = demuxer.packets({ time, onDamage: () => undefined });
    const { value: packet } = await packets.next();
    await packets.return();
    if (!packet || packet.timestamp > time) break;
    // Containers also mark the starts of H.264's open groups, where a browser cannot start.
    if (video.codec !== 'h264' || (await import('./video-config')).isKeyChunk(video, packet))
      return Math.max(packet.timestamp, 0);
    time = packet.timestamp - 1;
  }
  return 0;
}
