import type { Service } from '@x/core';
import { tileService } from '../avif/tile-encoder';
import { loadVideoModule } from '../encoding/video/module';
import { frameService } from './dispatcher';

export { ThreadedAv1Encoder } from './encoder';

/** What a worker has to serve, for `ThreadedAv1Encoder` and for the `pool` of `encodeAvif`. */
export const services: Service[] = [frameService, /* @__PURE__ */ tileService(loadVideoModule)];
