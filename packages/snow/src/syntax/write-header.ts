import type { SnowRangeEncoder } from '@x/rangecoder';
import { chromaShift } from './geometry';
import { HEADER } from '../portable/syntax/states';
import { INITIAL_STATE } from './contexts';
import { RESET_FIELDS, type Header } from './header';

/** Writes what `readHeader` reads. A key frame needs fresh states, and does not look at the `previous` header. */
export function writeHeader(coder: SnowRangeEncoder, states: Uint8Array, header: Header, previous: Header): void {
  const flag = (value: boolean): void => coder.bit(states, HEADER, Number(value));
  const unsigned = (value: number): void => coder.unsigned(states, HEADER, value);
  const signed = (value: number): void => coder.signed(states, HEADER, value);
  const entries = header.quantTables.flat();

  coder.bit(Uint8Array.of(INITIAL_STATE), 0, Number(header.key));
  if (header.key) {
    unsigned(0); // version
    flag(false); // always_reset
    unsigned(0); // temporal_decomposition_type
    unsigned(0); // temporal_decomposition_count
    unsigned(header.levels);
    const shift = chromaShift(header.format);
    (header.format === 'I400' ? [1] : [0, shift, shift]).forEach(unsigned);
    flag(false); // spatial_scalability
    unsigned(header.maxReferences - 1);
    entries.forEach(signed);
  } else {
    // A decoder that starts at the key frame has no filters yet.
    flag(previous.key);
    if (previous.key) {
      for (const { diagonal, taps } of header.filters) {
        flag(diagonal);
        [2, -taps[3], taps[2], -taps[1]].forEach(unsigned);
      }
    }
    const newTables = entries.join() !== previous.quantTables.flat().join();
    flag(newTables);
    if (newTables) {
      unsigned(header.levels);
      entries.forEach(signed);
    }
  }
  const before = header.key ? RESET_FIELDS : previous;
  for (const field of ['wavelet', 'qlog', 'mvScale', 'qbias', 'depth'] as const) signed(header[field] - before[field]);
}
