// The script of a Node worker thread for a conversion's pool.
import { serve } from '@x/core/node';
import { findService } from './services';

serve(findService);
