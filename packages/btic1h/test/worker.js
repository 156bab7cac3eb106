import { services } from '@x/btic1h/threads';
import { serve } from '@x/core/node';

serve(services);
