import type { Heap } from '@x/core/kit';
import { CodecModule } from '@x/presets/machine';
import binary from '../generated/decoder';
import { plainMachine, type Kernels, type PlainMachine } from '../plain/machine';

export type { Kernels };
export type DecoderModule = CodecModule<PlainMachine, Heap>;

/** kernels/decoder.ts if the heap can run it, else its twins. */
export function loadDecoderModule(heap: Heap): DecoderModule {
  return new CodecModule(heap, binary, plainMachine);
}
