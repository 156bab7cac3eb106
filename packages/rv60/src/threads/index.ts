import type { Service } from '@x/core';
import { encoderService } from './encoder-lane';
import { lumaService } from './luma-stage';
import { wavefrontService } from './wavefront-lane';

export { ThreadedRv60Decoder } from './decoder';
export { ThreadedRv60Encoder } from './encoder';

/** What a pool's workers must `serve` for the threaded decoder and encoder. */
export const services: Service[] = [lumaService, wavefrontService, encoderService];
