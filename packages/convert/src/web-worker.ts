// The script of a web worker for a conversion's pool.
import { serve } from '@x/core/browser';
import { findService } from './services';

serve((name) => findService(name, {}));
