// Takes the place of spawn.ts in x-video.js, which a page may load from another origin.

const SCRIPT = 'x-video-worker.js';
let importer: string | undefined;

export function spawnWorker(): Worker {
  const url = new URL(SCRIPT, import.meta.url);
  if (url.origin === location.origin) return new Worker(url, { type: 'module' });
  // A worker's script must be of the page's own origin, but may import from any.
  importer ??= URL.createObjectURL(new Blob([`import ${JSON.stringify(url.href)};`], { type: 'text/javascript' }));
  return new Worker(importer, { type: 'module' });
}
