// Just enough of an RV40 encoder for the sample: flat intra16 macroblocks in I frames, and in P frames one vector of whole
// samples each. Sections are those of packages/rv40/docs/format.md.
import { BitWriter, prefixCodes } from '@x/bitio';
import { Rv40Decoder } from '@x/rv40';
import tables from '../../../packages/rv40/docs/tables.json' with { type: 'json' };

const [WHOLE, SEARCH] = [2, 4];
const B = tables.basis4;

const range = (count) => [...Array(count).keys()];
const sum = (list, term) => list.reduce((total, each) => total + term(each), 0);
const SIXTEEN = range(16);
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const sampleOf = ({ data, width, height }, x, y) => data[clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1)];
/** S of 6.5, and what undoes it. */
const inverse = (K) => SIXTEEN.map((p) => sum(SIXTEEN, (k) => B[k >> 2][p >> 2] * B[k & 3][p & 3] * K[k]));
const forward = (S) => SIXTEEN.map((k) => sum(SIXTEEN, (p) => B[k >> 2][p >> 2] * B[k & 3][p & 3] * S[p]) / 676 ** 2);
const quantise = (K, stepAt) => K.map((value, k) => Math.trunc((16 * value) / stepAt(k) + 0.33 * Math.sign(value)));
const dequantise = (levels, stepAt) => levels.map((level, k) => (level * stepAt(k) + 8) >> 4);

class Bits extends BitWriter {
  static codes = new Map();

  symbol(lengths, symbol) {
    if (!Bits.codes.has(lengths)) Bits.codes.set(lengths, prefixCodes(lengths));
    this.writeBits(Bits.codes.get(lengths)[symbol], lengths[symbol]);
  }

  text(code) {
    for (const bit of code) this.writeBits(+bit, 1);
  }

  unsigned(value) {
    this.text(`${(value + 1).toString(2).slice(1).replace(/./g, '0$&')}1`);
  }

  /** 6.3. */
  block(levels, set, head, plane) {
    const quads = range(4).map((q) => range(4).map((i) => levels[tables.levelOrder4x4[4 * q + i]]));
    const descriptors = quads.map((quad) =>
      quad.reduce((d, level, i) => 3 * d + Math.min(Math.abs(level), i ? 2 : 3), 0),
    );
    this.symbol(set[head], 8 * descriptors[0] + sum([1, 2, 3], (q) => (descriptors[q] ? 8 >> q : 0)));
    quads.forEach((quad, q) => {
      if (q && descriptors[q]) this.symbol(set[(q < 3 ? 'side' : 'corner') + plane], descriptors[q]);
      quad.forEach((level, i) => {
        const excess = Math.abs(level) - (i ? 2 : 3);
        const width = excess > 23 ? Math.floor(Math.log2(excess - 22)) : 0;
        if (excess >= 0) this.symbol(set.escape, width ? 23 + width : excess);
        if (width) this.writeBits(excess - 22 - 2 ** width, width);
        if (level) this.writeBits(+(level < 0), 1);
      });
    });
  }

  /** 6.2, and then the blocks. */
  residual([luma, u, v], dcBlock, set) {
    const [isCoded, kind] = [(levels) => levels.some(Boolean), dcBlock ? 'Dc' : ''];
    const maskOf = (blocks) => blocks.reduce((mask, each) => 2 * mask + Number(each), 0);
    const quarters = [0, 2, 8, 10].map((first) => maskOf([0, 1, 4, 5].map((i) => isCoded(luma[first + i]))));
    const digits = range(4).map((i) => isCoded(u[i]) + isCoded(v[i]));
    this.symbol(set[`pattern${kind}`], 16 * digits.reduce((a, b) => 3 * a + b) + maskOf(quarters.map(Boolean)));
    for (const mask of quarters.filter(Boolean))
      this.symbol(set[`quarter${kind}`][quarters.filter(Boolean).length - 1], mask);
    for (const i of range(4)) if (digits[i] === 1) this.writeBits(+isCoded(u[i]), 1);
    if (dcBlock) this.block(dcBlock, set, 'headLumaDc', 'Luma');
    for (const levels of luma.filter(isCoded)) this.block(levels, set, dcBlock ? 'headLumaAc' : 'headLuma', 'Luma');
    for (const levels of [...u, ...v].filter(isCoded)) this.block(levels, set, 'headChroma', 'Chroma');
  }
}

/** The position of each sample in each block of a macroblock's plane. */
function blocksOf(plane, column, row) {
  const side = plane ? 2 : 4;
  return range(side * side).map((b) =>
    SIXTEEN.map((p) => [
      4 * (side * column + (b % side)) + (p & 3),
      4 * (side * row + Math.floor(b / side)) + (p >> 2),
    ]),
  );
}

function stepsOf(plane, qp) {
  return (k) => tables.stepByQp[plane ? (k ? tables.chromaAcQpByQp : tables.chromaDcQpByQp)[qp] : qp];
}

/** Predicts from `made`, the picture before the loop filter, and adds the macroblock to it. */
function writeIntra(bits, frame, made, column, row, qp) {
  let dcBlock;
  const levels = frame.planes.map((source, plane) => {
    const [size, blocks, stepAt] = [plane ? 8 : 16, blocksOf(plane, column, row), stepsOf(plane, qp)];
    const above = row ? range(size).map((i) => made[plane].get(`${size * column + i},${size * row - 1}`)) : [];
    const border = [
      ...above,
      ...(column ? range(size).map((i) => made[plane].get(`${size * column - 1},${size * row + i}`)) : []),
    ];
    const flat = border.length ? Math.round(sum(border, Number) / border.length) : 128;
    const spectra = blocks.map((block) => forward(block.map(([x, y]) => 1024 * (sampleOf(source, x, y) - flat))));
    const own = spectra.map((K) => quantise(plane ? K : K.with(0, 0), stepAt));
    const coefficients = own.map((each) => dequantise(each, stepAt));
    if (plane === 0) {
      const dcStepAt = (k) => tables.stepByQp[[0, 1, 4].includes(k) ? tables.rv40IntraDcQpByQp[qp] : qp];
      dcBlock = quantise(forward(spectra.map(([dc]) => (2048 * dc) / 3)), dcStepAt);
      inverse(dequantise(dcBlock, dcStepAt)).forEach((S, b) => (coefficients[b][0] = (3 * S) >> 11));
    }
    coefficients.forEach((K, b) =>
      inverse(K).forEach((S, p) => made[plane].set(`${blocks[b][p]}`, clamp(flat + ((S + 512) >> 10), 0, 255))),
    );
    return own;
  });
  bits.text('100');
  bits.residual(levels, dcBlock, tables.intraSets[tables.intraSetByCodeQp[qp]]);
}

/** 8.1, for a picture that is one slice of whole macroblocks. */
function predictVector(vectors, column, row) {
  const a = vectors[row][column - 1] ?? [0, 0];
  if (row === 0) return a;
  const c = vectors[row - 1][column + 1] ?? vectors[row - 1][column - 1] ?? [0, 0];
  return [0, 1].map((i) => [a[i], vectors[row - 1][column][i], c[i]].sort((p, q) => p - q)[1]);
}

/** Returns the vector and the levels. Chroma is predicted only roughly, and the next frame corrects what that leaves. */
function searchInter(frame, reference, predicted, column, row, qp) {
  const places = blocksOf(0, column, row).flat();
  const candidates = range((2 * SEARCH + 1) * 3).map((i) => [
    (i % (2 * SEARCH + 1)) - SEARCH,
    Math.floor(i / (2 * SEARCH + 1)) - 1,
  ]);
  const costs = candidates.map(
    ([dx, dy]) =>
      sum(places, ([x, y]) =>
        Math.abs(sampleOf(frame.planes[0], x, y) - sampleOf(reference.planes[0], x + dx, y + dy)),
      ) +
      10 * (Math.abs(dx - predicted[0]) + Math.abs(dy - predicted[1])),
  );
  const vector = candidates[costs.indexOf(Math.min(...costs))];
  const levels = frame.planes.map((source, plane) => {
    const [dx, dy] = vector.map((component) => (plane ? component / 2 : component));
    const predict = (x, y) =>
      sum([Math.floor, Math.ceil], (round) => sampleOf(reference.planes[plane], x + round(dx), y + round(dy))) / 2;
    const spectrumOf = (block) => forward(block.map(([x, y]) => 1024 * (sampleOf(source, x, y) - predict(x, y))));
    return blocksOf(plane, column, row).map((block) => quantise(spectrumOf(block), stepsOf(plane, qp)));
  });
  return { vector, levels };
}

function writeFrame(frame, reference, qp) {
  const bits = new Bits();
  const [columns, rows] = [frame.width, frame.height].map((side) => Math.ceil(side / 16));
  const spelt = (side) =>
    `${'1'.repeat(8 * Math.floor(side / 1020))}${((side % 1020) / 4).toString(2).padStart(8, '0')}`;
  bits.writeBits(((reference ? 2 : 0) << 10) | (qp << 5), 13);
  bits.writeBits((frame.timestamp / 1000) % 8192, 13);
  bits.text(reference ? '1' : `111${spelt(frame.width)}1111${spelt(frame.height)}`);
  bits.writeBits(0, tables.addressBitsByLargestCount.find(([most]) => columns * rows <= most)[1]);
  const [made, vectors] = [frame.planes.map(() => new Map()), range(rows).map(() => [])];
  let skipped = 0;
  for (const row of range(rows)) {
    for (const column of range(columns)) {
      if (!reference) {
        writeIntra(bits, frame, made, column, row, qp);
        continue;
      }
      const predicted = predictVector(vectors, column, row);
      const { vector, levels } = searchInter(frame, reference, predicted, column, row, qp);
      vectors[row][column] = vector;
      if (![vector, levels].flat(3).some(Boolean) && ++skipped) continue;
      bits.unsigned(skipped);
      skipped = 0;
      // All neighbours suggest `whole`, and the first macroblock has none.
      bits.text(tables.rv40PTypeCodes[row || column ? WHOLE : 0][WHOLE]);
      for (const step of vector.map((component, i) => 4 * (component - predicted[i])))
        bits.unsigned(step > 0 ? 2 * step - 1 : -2 * step);
      bits.residual(levels, undefined, tables.interSets[tables.interSetByCodeQp[qp]]);
    }
  }
  if (skipped) bits.unsigned(skipped);
  // A byte more, so that the last macroblock is not taken for padding (3.4).
  return Uint8Array.of(0, 1, 0, 0, 0, 0, 0, 0, 0, ...bits.finish(), 0);
}

/** The packets for I420 frames with packed planes. Each P frame predicts from what the decoder made of the last. */
export function writeRv40(frames, qp, keyInterval) {
  const decoder = new Rv40Decoder();
  let reference;
  return frames.map((frame, i) => {
    const key = i % keyInterval === 0;
    const packet = {
      data: writeFrame(frame, key ? undefined : reference, key ? qp - 4 : qp),
      key,
      timestamp: frame.timestamp,
      duration: frame.duration,
    };
    decoder.decode(packet);
    [reference] = decoder.flush();
    if (reference.concealed) throw new Error(`frame ${i}: ${reference.concealed}`);
    return packet;
  });
}
