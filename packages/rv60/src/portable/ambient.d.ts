// The code in this folder runs as it stands, and is also compiled to WebAssembly (docs/internals.md). These are the
// types that mean something else there: see asconfig.json and kernels/parts/machine.ts.

/** The heap and the pixel kernels. */
type Machine = import('../plain/machine').PlainMachine;

/** A floating-point number. A plain `number` is a 32-bit integer here. */
type Real = number;

/** The same as `Machine`, with block costs and the forward transform. */
type EncoderMachine = import('../plain/encoder-machine').PlainEncoderMachine;
