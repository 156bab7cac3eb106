import type { Service } from '@x/core';
import { chromaService, lumaService } from './decoder-stages';
import { encoderService } from './encoder-lane';

export { ThreadedRv60Decoder } from './decoder';
export { ThreadedRv60Encoder } from './encoder';

/** What a pool's workers must `serve` for the threaded decoder and encoder. */
export const services: Service[] = [chromaService, lumaService, encoderService];
