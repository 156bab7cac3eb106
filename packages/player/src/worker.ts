import { serve } from '@x/core/browser';
import { FileReading } from './decoding/file-reading';

serve([{ name: 'player/file', create: () => new FileReading() }]);
