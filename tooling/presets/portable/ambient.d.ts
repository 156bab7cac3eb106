// The types that mean something else when portable code is compiled to WebAssembly (docs/portable.md).

/** A 32-bit integer. */
type i32 = number;

/** A floating-point number. */
type f64 = number;

/** The heap, and what is one instruction in WebAssembly but not in JavaScript. */
type BaseMachine = import('../src/machine').PlainBaseMachine;
