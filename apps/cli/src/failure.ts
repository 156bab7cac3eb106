import { getSystemErrorMap } from 'node:util';

export const Exit = { Done: 0, Failed: 1, Usage: 2 } as const;

/** An error whose message is ready for the user. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly status: number = Exit.Failed,
  ) {
    super(message);
  }
}

export function usageError(message: string): Failure {
  return new Failure(message, Exit.Usage);
}

/** Words any error for the user, in terms of flags and not of library options. */
export function describeFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (!(error instanceof Error)) return new Failure(String(error));
  const { code, errno } = error as NodeJS.ErrnoException;
  const system = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return new Failure(system ?? withFlags(error.message), code === 'invalid-option' ? Exit.Usage : Exit.Failed);
}

/** The library's options whose flags are not simply their names with dashes. */
const FLAGS: Record<string, string | undefined> = {
  startFrame: '--start',
  maxFrames: '--frames',
  startTime: '--from',
  endTime: '--to',
  keyInterval: '--keyint',
  bitDepth: '--depth',
  frameRate: '--fps',
  codecOptions: '--set',
  'codecOptions.tune': '--tune',
  reconstruction: '--recon',
  'colorSpace.matrix': '--matrix',
  animate: '--animate',
  loops: '--loops',
  keepMetadata: '--keep-metadata',
  sequence: '%04d in the name',
};
const SAME_NAMED =
  /^(quality|qp|bitrate|maxBitrate|lossless|preset|codec|format|resize|pad|crop|track|audioTrack|audioBitrate)$/;

/** A library's message, with flags in place of the options that it names. */
export function withFlags(message: string): string {
  const dashed = (option: string): string => `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
  return message
    .replace(/raise limits\.(\w+)/, (_, option: string) => `raise it with ${dashed(option)}`)
    .replace(/`codecOptions\.(?!tune`)(\w+)`/g, '--set $1')
    .replace(/`([\w.]+)`/g, (quoted, option: string) =>
      SAME_NAMED.test(option) ? dashed(option) : (Object.hasOwn(FLAGS, option) && FLAGS[option]) || quoted,
    );
}

/** Runs `action`, naming `subject` in its errors unless they are already worded for the user. */
export async function about<T>(subject: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw naming(subject, error);
  }
}

export function naming(subject: string, error: unknown): Failure {
  if (error instanceof Failure) return error;
  const { message, status } = describeFailure(error);
  return new Failure(`${subject}: ${message}`, status);
}
