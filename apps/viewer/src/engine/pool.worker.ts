import { serve } from '@x/core/browser';
import { TARGETS, type CodecName } from './targets';

serve(async (name) =>
  (await TARGETS[name.split('/')[0] as CodecName].load()).services.find((service) => service.name === name),
);
