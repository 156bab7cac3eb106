import { services } from '@x/av1-min/threads';
import { serve } from '@x/core/node';

serve(services);
