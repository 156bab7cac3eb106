// Arguments that other tools take, and what to write instead.
import { existsSync } from 'node:fs';
import { usageError } from './failure';
import { shellWord } from './terminal';

const POINTERS: [RegExp, string][] = [
  [/^(-i|--input|-o|--output|--out)$/, 'the input and the output follow the command: xcodec convert IN OUT'],
  [/^-(c|c:v|vcodec|codec|codec:v)$/, "the output's extension picks the codec, and --codec picks another"],
  [/^(--?crf|-q:v|-qscale(:v)?)$/, 'use --quality, from 0 to 100, where more is better'],
  [/^-(b|b:v|vb)$/, 'use --bitrate, such as --bitrate 800k'],
  [/^-(b:a|ab)$/, 'use --audio-bitrate, such as --audio-bitrate 96k'],
  [/^-(c:a|acodec|codec:a)$/, 'sound is copied where the output takes it, and otherwise encoded as Opus'],
  [/^-an$/, 'use --no-audio'],
  [/^-vn$/, 'name a .wav file as the output'],
  [/^-(ss|to|t)$/, 'use --from and --to, such as --from 1:30 --to 2:00'],
  [/^(-s|-vf|--scale|--width|--height)$/, 'to scale, use --resize, such as --resize 1280x720 or --resize 1280x'],
  [/^-r$/, 'use --fps, which changes the speed'],
  [/^-(vframes|frames:v)$/, 'use --frames'],
  [/^-g$/, 'use --keyint'],
  [/^-pix_fmt$/, 'use --format and --depth'],
  [/^-map$/, 'use --track; xcodec info lists the tracks'],
  [/^(-preset|--speed)$/, 'use --preset fast, balanced or best'],
];

function shortQualityPointer(flag: string, next = ''): string | undefined {
  if (flag === '-q' && /^[\d.]+$/.test(next) && !existsSync(next)) return `-q is --quiet; use --quality ${next}`;
  return undefined;
}

/** Among many files, the 50 of `-q 50` would pass for one more, and the others would get the default quality. */
export function refuseShortQuality(args: string[]): void {
  const [pointer] = args.flatMap((flag, i) => shortQualityPointer(flag, args[i + 1]) ?? []);
  if (pointer) throw usageError(pointer);
}

/** Call it when the arguments were not understood. It throws if another tool would have understood them. */
export function refuseHabits(args: string[], commands: string[]): void {
  const end = args.indexOf('--');
  const flags = end < 0 ? args : args.slice(0, end);
  const [command] = args;
  // These commands do have an -o.
  const own = ['join', 'solid'].includes(command) ? ['-o', '--output'] : [];
  const pointers = flags.flatMap((argument, i) => {
    const [flag] = argument.split('=');
    if (flag === '-q') return shortQualityPointer(flag, flags[i + 1]) ?? [];
    const pointer = POINTERS.find(([pattern]) => pattern.test(flag))?.[1];
    return pointer && !own.includes(flag) ? `there is no ${flag}; ${pointer}` : [];
  });
  if (pointers.length > 0) throw usageError(pointers.join('. And '));
  if (commands.includes(command) || !/\.\w+$/.test(command ?? '')) return;
  const guess = /\.\w+$/.test(args[1] ?? '') ? 'convert' : 'info';
  throw usageError(
    `a command comes first: xcodec ${guess} ${args.map((each) => (/^--?\w/.test(each) ? each : shellWord(each))).join(' ')}`,
  );
}
