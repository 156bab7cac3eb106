/** The heap and the pixel kernels. In WebAssembly it is the class of kernels/machine.ts. */
type Machine = import('../plain/machine').PlainMachine;

/** The same, with block costs and the forward transform. */
type EncoderMachine = import('../plain/encoder-machine').PlainEncoderMachine;
