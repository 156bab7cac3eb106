import type { ColorSpace } from '@x/core';

/** What a file says that sharp does not tell. */
export interface Details {
  /** Either takes the place of the profile that sharp finds. */
  colorSpace?: ColorSpace;
  iccProfile?: Uint8Array;
  omissions: string[];
}
