import type { Heap } from '@x/core/kit';
import binary from '../../generated/video';
import { plainVideoModule, type VideoModule } from '../../plain/video';

/** Binds the video module, or its plain twin, to a heap. */
export function loadVideoModule(heap: Heap): VideoModule {
  return heap.load(binary, plainVideoModule);
}
