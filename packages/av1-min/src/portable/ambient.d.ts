/** The heap and the kernels that every picture needs. In WebAssembly it is the class of kernels/machine.ts. */
type Machine = import('../plain/machine').PlainMachine;

/** The same, with the kernels that only video needs. */
type MotionMachine = import('../plain/motion-machine').PlainMotionMachine;
