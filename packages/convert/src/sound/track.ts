import type { AudioConfig, Packet } from '@x/core';

/** Makes the output's sound packets from the input's. All times are on the output's clock, which starts at 0. */
export interface SoundTrack {
  /** Of what it makes. */
  readonly config: AudioConfig;
  /** Sound from this time on is cut off. */
  end: number;
  push(packet: Packet): Promise<Packet[]> | Packet[];
  /** Says that packets were lost here. */
  interrupt(): void;
  /** Says that the packets to come are those of another file, whose sound begins at `start`. */
  splice(start: number): Promise<Packet[]> | Packet[];
  finish(): Promise<Packet[]> | Packet[];
  close?(): void;
}
