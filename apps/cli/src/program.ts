// Commands and codecs are imported when they are used, which keeps the start quick.
import { codecs } from '@x/convert';
import { Command, Option } from 'commander';
import { version } from '../package.json';
import type { SolidFlags } from './commands/solid';
import type { ViewFlags } from './commands/view';
import { MATRICES, PRIMARIES, TRANSFERS, type ConvertFlags, type ReadFlags } from './flags';
import { refuseHabits, refuseShortQuality } from './habits';
import { printable, standardError, standardOutput } from './terminal';
import { bitrate, bounds, frameRate, integer, loops, quality, setting, size, time } from './values';

const MAIN_HELP = `
Examples:
  xcodec convert old.rmvb new.mp4
  xcodec convert old.rmvb clip.webm --from 1:30 --to 2:00 --resize x480 --quality 70
  xcodec convert photo.jpg photo.avif
  xcodec info old.rmvb

xcodec COMMAND --help lists a command's options.`;

const CONVERT_HELP = `
The extension of OUT picks the container and the default codec:
  .y4m .yuv .png    uncompressed         .ivf .obu .mp4 .webm .avif    AV1
  .avi .mkv .mov    Snow                 .rmhd .rm                     RV60
  .bmp              plain, or BTIC1H with --codec btic1h
  .wav              the sound alone
Sound is copied where the output takes its codec, and otherwise encoded as Opus if it can be.
"-" is standard input, or Y4M on standard output, and %04d in a name numbers a sequence of pictures.

Examples:
  xcodec convert old.rmhd new.webm --quality 70
  xcodec convert photo.jpg photo.avif
  xcodec convert *.jpg --out-dir web --as avif --resize 1600x1600
  xcodec convert clip.avi frame-%04d.png --start 100 --frames 10
  ffmpeg -i movie.mp4 -c:v rawvideo -pix_fmt yuv420p -c:a pcm_s16le -sn -f matroska - | xcodec convert - movie.webm`;

function choice(flags: string, description: string, choices: string[]): Option {
  return new Option(flags, description).choices(choices);
}

function withCommonOptions(command: Command): Command {
  return command
    .optionsGroup('Common options:')
    .option('--threads <n>', 'worker threads (default: one a core, at most 8 for one file)', integer(1, 256))
    .option('--no-simd', 'use the plain TypeScript path; the result is the same')
    .option('-q, --quiet', 'no progress, notes or summary; errors are still shown')
    .option('--max-side <n>', 'raise the limit of 16384 samples a side', integer(1))
    .option('--max-pixels <n>', 'raise the limit of 134217728 pixels a frame', integer(1))
    .option('--max-packet-bytes <n>', 'raise the limit of 268435456 bytes a packet', integer(1));
}

function withRange(command: Command): Command {
  return withTrack(command)
    .option('--start <n>', 'the first frame, counted from 0', integer(0))
    .option('--frames <n>', 'how many frames at most', integer(1))
    .option('--from <time>', 'start at this time, such as 90 or 1:30.5', time)
    .option('--to <time>', 'stop before this time', time);
}

function withTrack(command: Command): Command {
  return command.option('--track <n>', 'another video track, as info numbers them', integer(0));
}

function withSound(command: Command): Command {
  return command
    .optionsGroup('Sound:')
    .option('--no-audio', 'leave the sound out')
    .option('--audio-bitrate <bits>', 'of sound that is encoded as Opus, such as 96k', bitrate)
    .option('--audio-track <n>', 'another audio track, as info numbers them', integer(0));
}

function addConvert(program: Command, args: string[]): void {
  const encoders = codecs.flatMap((codec) => ('encoder' in codec ? codec.name : []));
  const command = withRange(program.command('convert <files...>'))
    .usage('[options] <in> <out>\n       xcodec convert [options] <in...> --out-dir <folder> --as <extension>')
    .description('decode, encode or transcode')
    .option('-y, --overwrite', 'replace OUT if it exists')
    .option('--recon <file>', 'also write what a decoder will show, as .y4m, .yuv or .png')
    .option('--out-dir <folder>', 'convert many files into this folder, each keeping its name')
    .option('--as <extension>', 'what they become, such as avif')
    .optionsGroup('Encoding:')
    .addOption(choice('--codec <name>', 'instead of the default for the extension', encoders))
    .option('--quality <n>', '0 to 100, about the same PSNR in every codec (default: 60; AVIF 50)', quality)
    .option('--qp <n>', "the format's own quantiser", integer(-1000, 1000))
    .option('--bitrate <bits>', 'bits a second, such as 800k', bitrate)
    .option('--max-bitrate <bits>', 'the most bits a second, through a buffer of one second', bitrate)
    .option('--lossless', 'keep every sample (Snow and AV1)')
    .addOption(choice('--preset <name>', 'time against size (default: balanced)', ['fast', 'balanced', 'best']))
    .addOption(choice('--tune <aim>', 'what AVIF aims at (default: perceptual)', ['perceptual', 'psnr']))
    .option('--keyint <n>', 'the most frames between key frames (default: 240)', integer(1, 2 ** 31 - 1))
    .option('--no-scene-cuts', 'put no key frames at scene changes')
    .option('--low-delay', 'no look-ahead or reordering')
    .option('--set <name=value>', "an option of the codec's own, as its README names it", setting)
    .optionsGroup('Pictures:')
    .addOption(choice('--format <name>', 'chroma sampling of the output', ['I420', 'I422', 'I444', 'I410', 'I400']))
    .option('--depth <bits>', 'bit depth of the output', integer(8, 16))
    .addOption(choice('--matrix <name>', 'of YUV input, or else of the output', Object.keys(MATRICES)))
    .addOption(choice('--range <name>', 'of YUV input, or else of the output', ['limited', 'full']))
    .addOption(choice('--primaries <name>', 'of the input; they are recorded, not converted', Object.keys(PRIMARIES)))
    .addOption(choice('--transfer <name>', 'of the input, likewise', Object.keys(TRANSFERS)))
    .option('--resize <WxH>', 'fit within 1280x720, 1280x or x720, keeping the shape', bounds)
    .option('--keep-metadata', 'keep Exif and XMP, which may hold a location, in AVIF or PNG')
    .option('--animate', 'write animated AVIF (default: if the input is an animated picture)')
    .option('--no-animate', 'write only the first frame')
    .option('--loops <n>', "how often an animation plays, or forever (default: as the input's)", loops)
    .option('--fps <rate>', 'play the input at this rate (default for pictures: 25)', frameRate)
    .addOption(new Option('--pad', 'repeat the edge up to a size that the codec can hold').conflicts('crop'))
    .option('--crop', 'cut the edge down to a size that the codec can hold');
  withSound(command)
    .addHelpText('after', CONVERT_HELP)
    .action(async (files: string[], flags: ConvertFlags) => {
      const { outDir, as } = flags;
      if (outDir !== undefined && as !== undefined) {
        refuseShortQuality(args);
        return (await import('./batch/batch')).convertAll(files, outDir, as, flags);
      }
      if ((outDir ?? as) !== undefined)
        command.error('error: --out-dir and --as go together, as in --out-dir web --as avif');
      if (files.length < 2) command.error("error: missing required argument 'out'");
      if (files.length > 2) command.error('error: too many arguments; many files need --out-dir and --as');
      return (await import('./commands/convert')).convert(files[0], files[1], flags);
    });
}

function addReaders(program: Command): void {
  program
    .command('info <file>')
    .description("describe a file's container and tracks")
    .option('--json', 'as JSON')
    .action(async (file: string, flags: ReadFlags) => (await import('./commands/info')).info(file, flags));
  withRange(program.command('hash <file>'))
    .description('print the MD5 of each frame')
    .action(async (file: string, flags: ReadFlags) => (await import('./commands/hash')).hash(file, flags));
  withTrack(program.command('check <files...>'))
    .description('decode everything and say what is damaged')
    .action(async (files: string[], flags: ReadFlags) => (await import('./commands/check')).check(files, flags));
  withRange(program.command('compare <a> <b>'))
    .description('measure PSNR and SSIM, and for pictures SSIMULACRA 2')
    .option('--json', 'as JSON')
    .action(async (a: string, b: string, flags: ReadFlags) =>
      (await import('./commands/compare')).compare(a, b, flags),
    );
}

function addWriters(program: Command): void {
  const sample = integer(0, 255);
  program
    .command('solid')
    .description('encode a solid colour as AV1')
    .argument('<y>', 'luma, 0 to 255', sample)
    .argument('<u>', 'Cb, 0 to 255', sample)
    .argument('<v>', 'Cr, 0 to 255', sample)
    .requiredOption('-o, --output <file>', '.ivf, .obu, .mp4, .webm, .mkv or .avif')
    .option('--size <WxH>', '(default: 64x64)', size)
    .option('--frames <n>', '(default: 1)', integer(1))
    .option('--fps <rate>', '(default: 25)', frameRate)
    .option('-y, --overwrite', 'replace the output if it exists')
    .action(async (y: number, u: number, v: number, flags: SolidFlags) =>
      (await import('./commands/solid')).solid([y, u, v], flags),
    );
  const join = withTrack(program.command('join <parts...>'))
    .description('join encoded parts without encoding them again')
    .requiredOption('-o, --output <file>', 'the joined file')
    .option('-y, --overwrite', 'replace the output if it exists');
  withSound(join).action(async (parts: string[], flags: ConvertFlags & { output: string }) =>
    (await import('./commands/join')).join(parts, flags.output, flags),
  );
}

export function createProgram(args: string[]): Command {
  const program: Command = new Command('xcodec')
    .description('RealVideo, Snow, BTIC1H and AV1/AVIF. Put -- before a file name that starts with a dash.')
    .version(version)
    .exitOverride()
    .addHelpText('after', MAIN_HELP)
    .showHelpAfterError('Add --help for usage. A file name that starts with a dash goes after --.')
    .configureOutput({
      writeOut: (text) => void standardOutput().write(text),
      writeErr: (text) => void standardError().write(text),
      outputError(text, write) {
        refuseHabits(
          args,
          program.commands.map((command) => command.name()),
        );
        write(text.split('\n').map(printable).join('\n'));
      },
    });
  addConvert(program, args);
  addReaders(program);
  addWriters(program);
  program.commands.forEach(withCommonOptions);
  program
    .command('view [file]')
    .description('serve the viewer on this computer and open it')
    .option('--port <n>', '(default: any free one)', integer(0, 65535))
    .option('--no-open', 'only print the address')
    .action(async (file: string | undefined, flags: ViewFlags) => (await import('./commands/view')).view(file, flags));
  return program;
}
