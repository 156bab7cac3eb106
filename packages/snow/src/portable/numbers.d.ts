// This folder is compiled twice: as TypeScript, and as AssemblyScript into the kernels. So it has no objects,
// keeps its state in the heap or in variables that each call sets anew, and says which kind each number is.
type i32 = number;
type f64 = number;
