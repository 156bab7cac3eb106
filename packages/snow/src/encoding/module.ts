import type { Heap } from '@x/core/kit';
import { CodecModule } from '@x/presets/machine';
import binary from '../generated/encoder';
import { plainEncoderMachine, type EncoderKernels, type PlainEncoderMachine } from '../plain/encoder-machine';

export type { EncoderKernels };
export type EncoderModule = CodecModule<PlainEncoderMachine, Heap>;

/** kernels/encoder.ts if the heap can run it, else its twins. */
export function loadEncoderModule(heap: Heap): EncoderModule {
  return new CodecModule(heap, binary, plainEncoderMachine);
}
