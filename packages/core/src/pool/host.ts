import { invalidOption } from '../errors';
import { buffersToMove, packError, type Reply, type Request, type Service } from './protocol';

/** The services that a worker offers: a list, or a function that loads one by its name. */
export type Services = Service[] | ((name: string) => Promise<Service | undefined>);

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** The worker's side of a pool: returns a function that takes requests, and answers them in order through `post`. */
export function host(
  services: Services,
  post: (reply: Reply, move: ArrayBuffer[]) => void,
): (request: Request) => void {
  const objects = new Map<number, Promise<Methods>>();
  let queue = Promise.resolve();

  async function create(name: string, options: unknown): Promise<Methods> {
    const service = Array.isArray(services) ? services.find((each) => each.name === name) : await services(name);
    if (!service) throw invalidOption(`the worker does not serve ${name}`);
    return service.create(options as never) as Methods;
  }

  async function handle(request: Request): Promise<void> {
    if (request.type === 'open') {
      const object = create(request.service, request.options);
      objects.set(request.object, object);
      // A failure to open is reported to each call.
      await object.catch(() => undefined);
    } else if (request.type === 'close') {
      objects.delete(request.object);
    } else {
      try {
        const object = await objects.get(request.object);
        if (!object) throw invalidOption('the remote object is closed');
        const result = await object[request.method](...request.args);
        post({ call: request.call, result }, buffersToMove([result]));
      } catch (error) {
        post({ call: request.call, error: packError(error) }, []);
      }
    }
  }

  return (request) => void (queue = queue.then(() => handle(request)));
}
