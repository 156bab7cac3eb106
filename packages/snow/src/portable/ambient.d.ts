/** The heap and the decoder's pixel kernels. In WebAssembly it is the class of kernels/machine.ts. */
type Machine = import('../plain/machine').PlainMachine;

/** The heap and the encoder's own kernels: kernels/encoder-machine.ts. */
type EncoderMachine = import('../plain/encoder-machine').PlainEncoderMachine;
