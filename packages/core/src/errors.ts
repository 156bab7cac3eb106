/** Why a call failed: damaged input, a feature we lack, a limit that can be raised, a wrong argument, or a download. */
export type ErrorCode = 'invalid-data' | 'unsupported' | 'limit-exceeded' | 'invalid-option' | 'network';

/** The one error that codecs and containers throw, whatever their input. */
export class CodecError extends Error {
  override readonly name = 'CodecError';
  readonly code: ErrorCode;
  /** The packet that failed, counted from 0 since the decoder was made or reset. */
  readonly frame: number | undefined;
  /** The message without the frame. */
  readonly reason: string;

  constructor(code: ErrorCode, message: string, options: { frame?: number; cause?: unknown } = {}) {
    super(options.frame === undefined ? message : `frame ${options.frame}: ${message}`, options);
    this.code = code;
    this.frame = options.frame;
    this.reason = message;
  }

  /** The same error, naming the frame in which it arose. */
  inFrame(frame: number): CodecError {
    return this.frame === undefined ? new CodecError(this.code, this.reason, { frame }) : this;
  }
}

/** An error for input that breaks its format's rules. */
export function invalidData(message: string): CodecError {
  return new CodecError('invalid-data', message);
}

/** An error for valid input that uses a feature we do not implement. */
export function unsupported(message: string): CodecError {
  return new CodecError('unsupported', message);
}

/** An error for a wrong argument. */
export function invalidOption(message: string): CodecError {
  return new CodecError('invalid-option', message);
}
