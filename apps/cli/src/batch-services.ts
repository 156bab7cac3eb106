import { serve } from '@x/core/node';
import { pictureService } from './batch/convert-one';

serve([pictureService]);
