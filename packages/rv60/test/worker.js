import { serve } from '@x/core/node';
import { services } from '@x/rv60/threads';

serve(services);
