import { concatBytes } from '@x/bitio';
import { Random } from '@x/testkit';
import { describe, expect, it } from 'vitest';
import { NO_EMPHASIS } from '../src/encoding/frame-coder';
import { geometryOf } from '../src/encoding/picture';
import { lambdaOf } from '../src/encoding/quantiser';
import { TileWriter } from '../src/encoding/tile-writer';
import { heapFor, Workspace } from '../src/encoding/workspace';
import { writeLevels } from '../src/plain/levels';
import { plainMachine } from '../src/plain/machine';
import { plainPictureModule } from '../src/plain/picture';
import { residualCoderOf } from '../src/portable/core';
import { PRED_SIZE } from '../src/portable/layout';
import { ArithmeticCoder } from '../src/portable/syntax/arithmetic-coder';
import { Block } from '../src/portable/syntax/block';
import { CoefficientWriter } from '../src/portable/syntax/coefficients';
import { PARTITION_NONE } from '../src/portable/syntax/constants';
import { writeIntraModes, writeSkip } from '../src/portable/syntax/modes';
import { writePartition } from '../src/portable/syntax/partition';
import { BIT, SymbolRecorder } from '../src/portable/syntax/symbols';
import { defaultCdfs } from '../src/syntax/cdfs';
import { frameObu } from '../src/syntax/frame-header';
import { chooseLevel } from '../src/syntax/levels';
import { obu, OBU_TEMPORAL_DELIMITER } from '../src/syntax/obu';
import { sequenceHeader } from '../src/syntax/sequence';
import { planTiles } from '../src/syntax/tiles';

/** A tile of one superblock, with every optional tool off. */
function smallTile(baseQIndex) {
  const layout = { width: 64, height: 64, format: 'I420', bitDepth: 8, colorSpace: {} };
  const tiling = planTiles(64, 64);
  const sequence = { ...layout, still: true, level: chooseLevel(layout, tiling) };
  const header = { orderHint: 0, tiling, baseQIndex, txModeSelect: false };
  const geometry = geometryOf(layout, 16);
  const heap = heapFor(2 * geometry.size, false);
  const machine = plainMachine(heap);
  const workspace = new Workspace(heap, plainPictureModule(heap), 8);
  workspace.cdfs.set(defaultCdfs(baseQIndex));
  const [source, recon] = [0, 1].map(() => heap.alloc(geometry.size));
  const coder = residualCoderOf(machine, {
    shape: geometry.shape,
    places: workspace.places,
    tools: { ...header, chromaDelta: 0, segmentQIndices: [] },
    emphasis: NO_EMPHASIS,
    source,
    recon,
  });
  Object.assign(coder.tile.bounds, { bottom: 16, right: 16 });
  return { sequence, header, tile: coder.tile, workspace, machine, source: coder.source, coder };
}

describe('the syntax writers', () => {
  it("write the 28 reference bytes of wav1c's design", () => {
    const { sequence, header, tile, workspace, machine, coder } = smallTile(128);
    const { places } = workspace;
    const recorder = new SymbolRecorder(machine, places.cdfs, coder.sums);
    recorder.end = places.tokens;
    const coefficients = new CoefficientWriter(recorder, machine, coder.plans);
    const block = new Block();
    block.reset(0, 0, 6, 6, 0);
    tile.enter(block);
    writePartition(recorder, tile, { row: 0, column: 0, sizeLog2: 6 }, PARTITION_NONE);
    writeSkip(recorder, tile, false);
    writeIntraModes(recorder, tile, block);
    [-172, -68, -86].forEach((level, plane) => {
      const residual = coder.begin(block, plane);
      residual.eobs[0] = 1;
      workspace.heap.i16[residual.levelsAt(0) >> 1] = level;
      coefficients.write(block, residual, coder.contexts[plane]);
    });
    const arithmetic = new ArithmeticCoder(machine, places);
    const kernels = { codeTokens: (count) => arithmetic.code(count), finishTile: () => arithmetic.finish() };
    const writer = new TileWriter({ ...workspace, kernels });
    writer.write(machine.i32.slice(places.tokens >> 2, recorder.end >> 2));
    const frame = frameObu(sequence, header, { deblockLevels: [0, 0], deblockDeltas: true }, [writer.finish()]);
    const bytes = concatBytes([obu(OBU_TEMPORAL_DELIMITER), sequenceHeader(sequence), frame]);
    expect(Buffer.from(bytes).toString('hex')).toBe(
      '1200' + '0a0618157ffc0008' + '32101800000040' + '0a0579526e43d7e6426320',
    );
  });

  it('count for a block what the quantiser said that it would take', () => {
    const random = new Random(1);
    for (let i = 0; i < 60; i++) {
      const qIndex = random.int(1, 200);
      const { workspace, machine, source, coder } = smallTile(qIndex);
      const { u16 } = workspace.heap;
      const pred = workspace.buffer('test', PRED_SIZE);
      const spread = random.pick([4, 20, 120]);
      for (let j = 0; j < 4096; j++) u16[source.at(0, j & 63, j >> 6) >> 1] = 128 + random.int(-spread, spread);
      u16.fill(128, pred >> 1, (pred + PRED_SIZE) >> 1);
      const widthLog2 = random.int(3, 5);
      const block = new Block();
      block.reset(0, 0, widthLog2, widthLog2 + random.int(-1, 1), 0);
      coder.startSuperblock(qIndex, lambdaOf(qIndex, 8));
      coder.enter(block);
      const residual = coder.begin(block, 0);
      coder.quantise(block, residual, 0, pred, random.pick(residual.txTypeSet), 1);
      coder.counter.levels = (levels, eob, plan, set, dcContext) =>
        writeLevels(coder.counter, machine, { sums: coder.sums, levels, eob, plan, set, dcContext });
      new CoefficientWriter(coder.counter, machine, coder.plans).write(block, residual, coder.contexts[0]);
      // The quantiser prices the sign of the DC level at one bit.
      expect(Math.abs(coder.counter.take() - residual.rate)).toBeLessThan(BIT / 8);
    }
  });

  it.each([
    [{ width: 352, height: 288, frameRate: 30 }, 0],
    [{ width: 1280, height: 720, frameRate: 30 }, 5],
    [{ width: 1920, height: 1080, frameRate: 30 }, 8],
    [{ width: 1920, height: 1080, frameRate: 30, bitrate: 15e6 }, 9],
    [{ width: 352, height: 288, frameRate: 150 }, 4],
    [{ width: 352, height: 288, frameRate: 240 }, 8],
    [{ width: 352, height: 288, frameRate: 301 }, 31],
    [{ width: 3840, height: 2160, frameRate: 120 }, 31],
    [{ width: 15, height: 100 }, 31],
  ])('choose for %j level %i', (demand, level) => {
    expect(chooseLevel(demand, planTiles(demand.width, demand.height))).toBe(level);
  });
});
