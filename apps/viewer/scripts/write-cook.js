// Just enough of a Cook encoder for the sample: one channel, no gain points. Sections are those of packages/cook/docs/format.md.
import { BitWriter, prefixCodes } from '@x/bitio';
import { ClassLadder } from '../../../packages/cook/src/syntax/classes.ts';
import tables from '../../../packages/cook/docs/tables.json' with { type: 'json' };

const [SAMPLE_RATE, N, BANDS, FRAME_BYTES, RUNGS] = [22050, 512, 12, 46, 31];
const MASK = [0x37, 0xc5, 0x11, 0xf2];

const range = (count) => [...Array(count).keys()];
const code = (lengths, symbol) => [prefixCodes(lengths)[symbol], lengths[symbol]];
const lengthOf = (fields) => fields.reduce((sum, [, length]) => sum + length, 0);

/** The inverse of 8.1. */
function spectrum(signal, start) {
  const windowed = range(2 * N).map(
    (n) => signal((start + n) / SAMPLE_RATE) * Math.sin((Math.PI * (n + 0.5)) / (2 * N)),
  );
  const term = (k) => (sum, sample, n) => sum + sample * Math.cos((Math.PI / N) * (n + 0.5 - N / 2) * (k + 0.5));
  return range(20 * BANDS).map((k) => 32768 * Math.sqrt(2 / N) * windowed.reduce(term(k), 0));
}

/** Each scale is its band's level, raised where the step to a neighbour would have no code. */
function scalesOf(bands) {
  const scales = bands.map((band) => Math.max(-6, Math.round(2 * Math.log2(Math.hypot(...band) / Math.sqrt(20)))));
  return scales.map((_, band) => Math.max(...scales.map((scale, other) => scale - 11 * Math.abs(band - other))));
}

function bandFields(values, bandClass) {
  if (bandClass === 7) return [];
  const [size, magnitudes] = [tables.tupleSizeByClass[bandClass], tables.magnitudeByClassAndLevel[bandClass]];
  const lengths = tables.tupleCodeLengthsByClass[bandClass];
  return range(20 / size).flatMap((i) => {
    const tuple = values.slice(size * i, size * (i + 1));
    const levelsOf = (symbol) =>
      range(size).map((j) => Math.floor(symbol / magnitudes.length ** (size - 1 - j)) % magnitudes.length);
    const error = (symbol) => Math.hypot(...levelsOf(symbol).map((level, j) => magnitudes[level] - Math.abs(tuple[j])));
    const best = range(lengths.length).reduce((a, b) => (lengths[b] && error(b) < error(a) ? b : a));
    return [code(lengths, best), ...levelsOf(best).flatMap((level, j) => (level ? [[+(tuple[j] < 0), 1]] : []))];
  });
}

/** The frame with the finest rung that fits (5). */
function frameOf(coefficients) {
  const bands = range(BANDS).map((band) => coefficients.slice(20 * band, 20 * band + 20));
  const scales = scalesOf(bands);
  const steps = scales.slice(1).map((scale, i) => code(tables.scaleCodeLengths[i], scale - scales[i] + 12));
  for (let rung = 0; ; rung++) {
    const fields = [[0, 1], [scales[0] + 6, 6], ...steps, [rung, 5]];
    const classes = new ClassLadder().choose(
      { scales, rung, rungs: RUNGS },
      BANDS,
      8 * FRAME_BYTES - lengthOf(fields),
      N,
    );
    bands.forEach((band, i) =>
      fields.push(
        ...bandFields(
          band.map((value) => value / 2 ** (scales[i] / 2)),
          classes[i],
        ),
      ),
    );
    if (lengthOf(fields) > 8 * FRAME_BYTES && rung < RUNGS) continue;
    const writer = new BitWriter();
    for (const [value, length] of fields) writer.writeBits(value, length);
    const bytes = writer.finish();
    return Uint8Array.from(range(FRAME_BYTES), (i) => bytes[i] ^ MASK[i % 4]);
  }
}

/** The track and the packets for `signal(seconds)`. */
export function writeCook(signal, seconds) {
  const description = Uint8Array.of(1, 0, 0, 1, N >> 8, 0, 0, BANDS);
  const duration = (1e6 * N) / SAMPLE_RATE;
  // A decoder throws away the samples of the first two frames.
  const packets = range(Math.floor((seconds * SAMPLE_RATE) / N) + 2).map((i) => ({
    data: frameOf(spectrum(signal, (i - 2) * N)),
    key: true,
    timestamp: Math.round(i * duration),
    duration: Math.round(duration),
  }));
  return {
    audio: { codec: 'cook', sampleRate: SAMPLE_RATE, numberOfChannels: 1, description, frameBytes: FRAME_BYTES },
    packets,
  };
}
