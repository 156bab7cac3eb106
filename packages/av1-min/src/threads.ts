import type { Service } from '@x/core';
import { tileService } from './avif/tile-encoder';

/** What a worker has to serve. */
export const services: Service[] = [tileService];
