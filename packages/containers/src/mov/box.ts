import { ByteReader } from '@x/bitio';
import { checkPacketSize, invalidData, type Limits } from '@x/core';
import type { Source } from '../io/source';

/** A box's type and the length of its body, which is Infinity if it runs to the end. */
function readBoxHeader(reader: ByteReader): { type: string; length: number } {
  const [size, type] = [reader.u32(), reader.latin1(4)];
  const length = size === 0 ? Infinity : size === 1 ? reader.u64() - 16 : size - 8;
  if (length < 0) throw invalidData('a QuickTime box is shorter than its header');
  return { type, length };
}

/** A box in memory, from which children are looked up. */
export class Box {
  constructor(
    readonly type: string,
    readonly body: Uint8Array,
  ) {}

  reader(): ByteReader {
    return new ByteReader(this.body, { name: `the ${this.type} box` });
  }

  /** The same box without the fields that come before its children. */
  after(bytes: number): Box {
    return new Box(this.type, this.body.subarray(bytes));
  }

  /** Its children, or those of one type. */
  *all(wanted?: string): Generator<Box, void> {
    for (const reader = this.reader(); reader.remaining >= 8;) {
      const { type, length } = readBoxHeader(reader);
      const body = reader.bytes(Math.min(length, reader.remaining));
      if (type === (wanted ?? type)) yield new Box(type, body);
    }
  }

  find(type: string, ...deeper: string[]): Box | undefined {
    const child = this.all(type).next().value ?? undefined;
    return deeper.length > 0 ? child?.find(deeper[0], ...deeper.slice(1)) : child;
  }

  require(type: string, ...deeper: string[]): Box {
    const found = this.find(type, ...deeper);
    if (!found) throw invalidData(`the ${this.type} box has no ${deeper.at(-1) ?? type}`);
    return found;
  }
}

/** A box of the file, not yet read. */
export interface TopLevelBox {
  type: string;
  offset: number;
  end: number;
  load(): Promise<Box>;
}

export async function* topLevelBoxes(source: Source, limits?: Limits, offset = 0): AsyncGenerator<TopLevelBox> {
  while (offset < (source.size ?? Infinity)) {
    const reader = new ByteReader(await source.read(offset, 16), { name: 'a QuickTime box header' });
    if (reader.remaining < 8) return;
    const header = readBoxHeader(reader);
    const body = offset + reader.position;
    const length = header.length === Infinity ? (source.size ?? Infinity) - body : header.length;
    const load = async (): Promise<Box> => {
      checkPacketSize(length, limits, `a ${header.type} box`);
      return new Box(header.type, await source.read(body, length));
    };
    yield { type: header.type, offset, end: body + length, load };
    offset = body + length;
  }
}
