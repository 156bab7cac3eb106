// The script of a Node worker thread for a conversion's pool.
import { serve } from '@x/core/node';
import type { Platform } from './platform';
import { findService } from './services';

const openFile: Platform['openFile'] = async (path) => {
  const { fileSource } = await import('@x/containers/node');
  return { ...(await fileSource(path, { blocking: true })), path: String(path) };
};

serve((name) => findService(name, { openFile }));
