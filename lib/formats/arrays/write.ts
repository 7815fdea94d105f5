import { extname } from "node:path";
import { checkExtension } from "../../common/paths.ts";
import { currentProvenance } from "../../common/provenance.ts";
import { checkArrayBytes, heldArray, type NamedArray, sizeOf, textEntries } from "./array.ts";

/** Those of the formats that arrays are written in. */
export const ARRAY_EXTENSIONS = [".npz", ".mat", ".h5", ".hdf5"];

/** Refuses a name that tells no format of arrays. */
export function checkArrayFormat(path: string | undefined): void {
  checkExtension(path, "a file of arrays", ...ARRAY_EXTENSIONS);
}

/** The bytes of a file of the format that its extension names. In a job, the array `provenance` holds its record. */
export async function encodeArrays(file: string, given: NamedArray[]): Promise<Iterable<Uint8Array>> {
  checkArrayFormat(file);
  checkArrayBytes(given.reduce((sum, { shape, kind }) => sum + (kind === "complex" ? 16 : 8) * sizeOf(shape), 0), file);
  const record = currentProvenance();
  const arrays = record ? [...given, jsonArray("provenance", record)] : given;

  const extension = extname(file).toLowerCase();
  if (extension === ".npz") return (await import("./numpy.ts")).encodeNumpy(arrays);
  if (extension === ".mat") return (await import("./matlab_write.ts")).encodeMatlab(arrays);
  return (await import("./hdf5.ts")).encodeHdf5(arrays);
}

/** A value as one text of JSON, in ASCII, which every program holds unchanged. */
export function jsonArray(name: string, value: unknown): NamedArray {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return heldArray(name, [], textEntries([JSON.stringify(value).replace(/[^ -~]/g, escape)]));
}
