import { BitReader } from '@x/bitio';
import { CodecError } from '@x/core';
import { invalidData } from '@x/core/kit';
import { Btic1hRangeDecoder } from '@x/rangecoder';
import { G4x4x3, gridBits } from './grids';
import { expandGradient, paintQuadrants, paintSamples } from '../decoding/rare-blocks';
import type { RecordList } from '../decoding/record-list';
import * as R from '../portable/record';
import type { BlockGrid, Stream } from './chunks';
import { ColorState } from './color-state';
import { ALPHA_COMMANDS, COLOR_COMMANDS, LUMA, YUVDYUV, type Command } from './commands';
import { Contexts } from './contexts';
import { END, FLAG_ON, SET_PARAMETER, SET_VECTOR, U, V } from './names';

/** Hears of each record as it is made: its address, and the bits that were read for it. */
export type RecordListener = (at: number, bits: number) => void;

const [VERSION, PREDICTOR] = [-1, -2];
const GRID_TABLE = 1;
/** The zeros after a range-coded stream can spell commands without end. No real stream leans on this many. */
const MAX_IDLE_COMMANDS = 256;

/** Reads one stream into records. This is the whole syntax; the kernel knows only what real streams use. */
export class StreamReader {
  private readonly contexts = new Contexts();
  /** A range decoder takes the table of weights; raw bits have none. */
  private readonly source: Pick<Btic1hRangeDecoder, 'position' | 'readBit' | 'readBits'>;
  private readonly color: ColorState;
  private block: number;
  private reported = 0;

  constructor(
    private readonly stream: Stream,
    private readonly grid: BlockGrid,
    private readonly records: RecordList,
    private readonly listener?: RecordListener,
  ) {
    const { data, contextBits } = stream;
    this.source = contextBits ? new Btic1hRangeDecoder(data, contextBits) : new BitReader(data);
    this.color = new ColorState(this.source, this.contexts);
    this.block = stream.first;
  }

  /** Adds records for all of the stream's blocks. Those that it does not reach are skipped. */
  read(): void {
    const { stream } = this;
    try {
      this.readCommands();
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      // The author's encoder does not flush its range coder, so what follows the last byte is not damage.
      if (!stream.contextBits || !this.overread) {
        const reason = this.overread ? 'the data ends' : error.reason;
        throw invalidData(`${reason}, at ${stream.alpha ? 'alpha ' : ''}block ${Math.min(this.block, stream.end - 1)}`);
      }
    }
    if (this.block < stream.end) this.commit(this.records.addSkip(stream.end - this.block), stream.end - this.block);
  }

  private get position(): number {
    return this.source.position * (this.stream.contextBits ? 8 : 1);
  }

  private get overread(): boolean {
    return this.position > 8 * this.stream.data.length;
  }

  private readCommands(): void {
    const { stream } = this;
    const commands = stream.alpha ? ALPHA_COMMANDS : COLOR_COMMANDS;
    for (let idle = 0, code = 0; this.block < stream.end && code !== END;) {
      code = this.readCode();
      const command = commands[code];
      if (!command) throw invalidData(`there is no command 0x${code.toString(16)}`);
      if (command.method === R.CONTROL) this.control(code, command);
      else this.readBlocks(command);
      if (this.overread && (!stream.contextBits || (command.method === R.CONTROL && ++idle > MAX_IDLE_COMMANDS))) {
        throw invalidData('the data ends');
      }
    }
  }

  private readCode(): number {
    const { contexts, source } = this;
    const position = contexts.cmdRIdx.read(source) - (this.stream.mode ? 0 : 1);
    const literal = position < 0 ? contexts.cmdAbs.read(source) : 0;
    if (position > 255 || literal > 255) throw invalidData('a command is out of range');
    return position < 0 ? contexts.pushCommand(literal) : contexts.useCommand(position);
  }

  private control(code: number, command: Command): void {
    const { contexts, source, color, stream } = this;
    if (command.quantisers) return color.changeQuantisers(command);
    if (command.update) return color.update(command.update, true);
    if (code === END) return;
    const number = contexts.parmVar.readSigned(source);
    if (code === SET_PARAMETER) {
      const value = contexts.parmVal.readSigned(source);
      if (number === PREDICTOR && !stream.alpha) color.setPredictor(value);
      else if (number < 0 && (number !== VERSION || value !== 0))
        throw invalidData(`parameter ${number} cannot be ${value}`);
    } else if (code === SET_VECTOR) {
      if (number < 0) throw invalidData(`there is no vector parameter ${number}`);
      contexts.parmIx.read(source);
      let count = (stream.alpha ? contexts.parmIx : contexts.cmdCnt).read(source);
      for (; count > 0; count--) {
        if (this.position > 8 * (stream.data.length + 64)) throw invalidData('the data ends');
        contexts.parmVal.read(source);
      }
    } else if (number < 0) {
      color.switchMasks(number, code === FLAG_ON);
    }
  }

  private readBlocks(command: Command): void {
    const { contexts, source, grid, records } = this;
    const count = command.run ? contexts.cmdCnt.read(source) : 1;
    if (count === 0 || count > this.stream.end - this.block) throw invalidData(`a run of ${count} blocks does not fit`);
    if (command.method === R.SKIP) return this.commit(records.addSkip(count), count);
    if (command.method === R.TRANSLATE) {
      const [dx, dy] = [contexts.parmXY.readSigned(source), contexts.parmXY.readSigned(source)];
      const from = this.block + dy * grid.columns + dx;
      if (from < 0 || from + count > grid.columns * grid.rows)
        throw invalidData('a translated skip leaves the picture');
      return this.commit(records.addSkip(count, dx, dy), count);
    }
    for (let i = 0; i < count; i++) {
      const rare = command.method === R.QUADRANTS || command.method === R.SAMPLES;
      this.commit(rare ? this.readRareBlock(command) : this.readBlock(command), 1);
    }
  }

  private readBlock({ method, update, absolute, grid = 0, chromaGrid = 0 }: Command): number {
    const { color, records } = this;
    if (update) color.update(update, absolute);
    if (method === R.GRADIENT) {
      const at = records.addBlock(update === YUVDYUV ? R.WIDE : R.NARROW, G4x4x3, 0, color.values);
      expandGradient(this.source.readBits(8, GRID_TABLE), records.bytes, at);
      return at;
    }
    if (method === R.BY_SUB_MODE) method = color.wide ? R.WIDE : R.NARROW;
    const at = records.addBlock(method, grid, chromaGrid, color.values, this.stream.alpha);
    this.readIndices(grid, records.bytes, at + R.LUMA_INDICES_END);
    this.readIndices(chromaGrid, records.bytes, at + R.U_INDICES_END);
    this.readIndices(chromaGrid, records.bytes, at + R.V_INDICES_END);
    return at;
  }

  private readIndices(grid: number, bytes: Uint8Array, end: number): void {
    for (let left = gridBits(grid); left > 0; left -= 8) {
      const count = Math.min(8, left);
      bytes[--end] = this.source.readBits(count, GRID_TABLE) << (8 - count);
    }
  }

  private readRareBlock({ method, update = LUMA, absolute, grid = 0 }: Command): number {
    const { color, records, stream } = this;
    const read = (length: number, group: number[]): Uint8Array[] =>
      Array.from({ length }, () => {
        color.update(group, absolute);
        return Uint8Array.from(color.values);
      });
    if (method === R.SAMPLES) {
      const luma = read(16, update);
      return records.addLiteral(paintSamples(luma, update === LUMA ? read(4, [U, V]) : undefined, stream.space));
    }
    const [colors, indices] = [read(4, update), new Uint8Array(8)];
    this.readIndices(grid, indices, 8);
    return records.addLiteral(paintQuadrants(colors, grid, indices, stream.space));
  }

  private commit(at: number, count: number): void {
    this.block += count;
    this.listener?.(at, this.position - this.reported);
    this.reported = this.position;
  }
}
