import type { Service } from '@x/core';
import { bandService } from './band-lane';
import { parserService } from './parser';

export { ThreadedBtic1hDecoder } from './decoder';
export { ThreadedBtic1hEncoder } from './encoder';

/** What a worker's script passes to `serve`, for the classes of this entry. */
export const services: Service[] = [parserService, bandService];
