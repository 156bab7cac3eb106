import { serve } from '@x/core/node';
import { services } from '@x/snow/threads';

serve(services);
