import { AdaptiveRice } from '@x/bitio';

const four = (k: number): AdaptiveRice[] => [k, k, k, k].map((first) => new AdaptiveRice(first));

/** The entropy state of one stream, as it starts. */
export class Contexts {
  readonly cmdRIdx = new AdaptiveRice(2);
  readonly cmdAbs = new AdaptiveRice(4);
  readonly cmdCnt = new AdaptiveRice(2);
  readonly maskIdx = new AdaptiveRice(2);
  readonly parmXY = new AdaptiveRice(2);
  readonly parmVar = new AdaptiveRice(2);
  readonly parmVal = new AdaptiveRice(2);
  readonly parmIx = new AdaptiveRice(2);
  /** Each for Y, UV, Dy and Duv. */
  readonly delta = four(2);
  readonly abs = four(5);
  readonly qf = four(3);
  readonly commands = Uint8Array.from({ length: 256 }, (_, i) => i);
  readonly masks = this.commands.map((i) => 255 - i);

  /** The command at a position of the table, which moves up for having been used. */
  useCommand(position: number): number {
    if (position < 32) return promote(this.commands, position);
    const command = this.commands[position];
    this.commands[position] = this.commands[255];
    return this.pushCommand(command);
  }

  /** Puts a command at the front of the table, whose last one drops off. */
  pushCommand(command: number): number {
    this.commands.copyWithin(1, 0);
    return (this.commands[0] = command);
  }

  /** The mask at a position of its table, which moves up for having been used. */
  useMask(position: number): number {
    return promote(this.masks, position);
  }
}

function promote(list: Uint8Array, position: number): number {
  const entry = list[position];
  if (position > 0) {
    list[position] = list[position - 1];
    list[position - 1] = entry;
  }
  return entry;
}
