import type { Service } from '@x/core';
import { codecs } from './codecs';

/** A service's name starts with its codec's, so a worker loads only the codec that it is asked for. */
export async function findService(name: string): Promise<Service | undefined> {
  const codec = codecs.find((each) => name.startsWith(`${each.name}/`));
  const services = codec?.type === 'video' ? await codec.services?.() : undefined;
  return services?.find((service) => service.name === name);
}
