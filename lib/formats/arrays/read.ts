import type { NamedArray } from "./array.ts";
import type { ArrayFormat } from "./kind.ts";

/** Gives `use` the arrays of a file, which can be read until it returns. A format's library is loaded only now. */
export async function withArrays<Result>(
  bytes: Uint8Array,
  format: ArrayFormat,
  file: string,
  use: (arrays: NamedArray[]) => Result,
): Promise<Result> {
  if (format === "NumPy") return use((await import("./numpy.ts")).numpyArrays(bytes, file));
  if (format === "MATLAB 5") return use((await import("./matlab_read.ts")).matlabArrays(bytes, file));
  return (await import("./hdf5.ts")).withHdf5(bytes, file, format === "MATLAB 7.3", use);
}
