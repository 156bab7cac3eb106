import type { Service } from '@x/core';
import { codecs } from './codecs';
import type { Platform } from './platform';

/** A service's name starts with its codec's, so a worker loads only the codec that it is asked for. */
export async function findService(name: string, platform: Platform): Promise<Service | undefined> {
  if (name === 'convert/segments') return (await import('./segments/worker')).segmentService(platform);
  const codec = codecs.find((each) => name.startsWith(`${each.name}/`));
  const services = codec?.type === 'video' ? await codec.services?.() : undefined;
  return services?.find((service) => service.name === name);
}
