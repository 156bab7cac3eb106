import type { Service } from '@x/core';
import { lumaService, motionService } from './services';

export { ThreadedSnowEncoder } from './encoder';

/** What a worker has to `serve` for a `ThreadedSnowEncoder`. */
export const services: Service[] = [lumaService, motionService];
