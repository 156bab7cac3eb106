import { BIT } from '../portable/syntax/symbols';
import { CDFS_LENGTH, TXB_SKIP, Y_MODE } from './tables/cdf-offsets';
import { COEFFICIENT_CDFS, INTRA_CDFS } from './tables/default-cdfs';

/** Unpacks tables of src/syntax/tables/default-cdfs.ts into `cdfs`, from `at` on. */
function unpackCdfs(cdfs: Uint16Array, at: number, packed: string): void {
  for (const table of packed.split(' ')) {
    const count = parseInt(table[0], 32);
    for (let i = 1; i < table.length; at += 2) {
      for (let symbol = 1, sum = 0; symbol < count; symbol++, i += 3)
        cdfs[at++] = sum += parseInt(table.slice(i, i + 3), 32);
      cdfs[at] = 32768;
    }
  }
}

/** The distributions that a frame without a primary reference starts from. Only video has `interCdfs`. */
export function defaultCdfs(baseQIndex: number, interCdfs = ''): Uint16Array {
  const cdfs = new Uint16Array(CDFS_LENGTH);
  unpackCdfs(cdfs, 0, INTRA_CDFS);
  unpackCdfs(cdfs, TXB_SKIP, COEFFICIENT_CDFS[[20, 60, 120].filter((limit) => baseQIndex > limit).length]);
  unpackCdfs(cdfs, Y_MODE, interCdfs);
  return cdfs;
}

/** A copy of the distributions that a frame ended with, ready for another frame: their counts of uses are zero. */
export function inheritCdfs(saved: Uint16Array): Uint16Array {
  const cdfs = saved.slice();
  for (let at = 1; at < cdfs.length; at++) if (cdfs[at - 1] === 32768 && cdfs[at] < 32768) cdfs[at] = 0;
  return cdfs;
}

/** The rate of a symbol, by its chance in 2048. */
export function rateTable(): Uint16Array {
  const rates = new Uint16Array(2049);
  for (let i = 0; i < 2048; i++) rates[i] = Math.round(-BIT * Math.log2((i + 0.5) / 2048));
  return rates;
}
