/** The heap and the encoder's kernels. In WebAssembly it is the class of kernels/machine.ts. */
type Machine = import('../plain/machine').PlainMachine;
