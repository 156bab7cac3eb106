import { serve } from '@x/core/node';
import { findCodec } from './codecs';

// A service's name starts with its codec's, so a worker loads only the codec that it is asked for.
serve(async (name) => (await findCodec(name.split('/')[0])?.services())?.find((service) => service.name === name));
