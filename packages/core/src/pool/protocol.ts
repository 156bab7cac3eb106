import { CodecError, type ErrorCode } from '../errors';

/** A kind of object that can live in a worker. Its options, arguments and results must be plain data. */
export interface Service<Options = never, Instance extends object = object> {
  name: string;
  create(options: Options): Instance;
}

export type Request =
  | { type: 'open'; object: number; service: string; options: unknown }
  | { type: 'call'; object: number; call: number; method: string; args: unknown[] }
  | { type: 'close'; object: number };

export type Reply = { call: number; result?: unknown; error?: { message: string; code?: ErrorCode; frame?: number } };

const moves = /* @__PURE__ */ new WeakMap<object, ArrayBuffer[]>();

/** Marks an argument or result so that the buffers behind `views` are moved to the other thread, not copied. */
export function moved<T extends object>(value: T, views: ArrayBufferView[]): T {
  moves.set(value, [...new Set(views.map((view) => view.buffer as ArrayBuffer))]);
  return value;
}

export function buffersToMove(values: unknown[]): ArrayBuffer[] {
  return values.flatMap((value) => moves.get(value as object) ?? []);
}

export function packError(error: unknown): NonNullable<Reply['error']> {
  if (!(error instanceof CodecError)) return { message: error instanceof Error ? error.message : String(error) };
  return { message: error.reason, code: error.code, frame: error.frame };
}

export function unpackError({ message, code, frame }: NonNullable<Reply['error']>): Error {
  return code ? new CodecError(code, message, { frame }) : new Error(message);
}
