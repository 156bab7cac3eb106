import type { Service } from '@x/core';
import { laneService } from './lane';

export { ThreadedRv40Decoder } from './decoder';

/** What a pool's workers must `serve` for the threaded decoder. */
export const services: Service[] = [laneService];
