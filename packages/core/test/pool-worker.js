import { CodecError, moved } from '@x/core';
import { serve } from '@x/core/node';
import { threadId } from 'node:worker_threads';

serve([
  {
    name: 'counter',
    create: (count) => ({
      add: (step) => (count += step),
      thread: () => threadId,
      reverse: (bytes) => moved(bytes.reverse(), [bytes]),
      refuse() {
        throw new CodecError('invalid-data', 'no good', { frame: 3 });
      },
      die: () => process.exit(7),
      spin() {
        for (;;);
      },
    }),
  },
]);
