import { serve } from '@x/core/node';
import { services } from '@x/rv40/threads';

serve(services);
