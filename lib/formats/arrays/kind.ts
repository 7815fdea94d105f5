import { Buffer } from "node:buffer";

const HDF5_MARK = "\x89HDF\r\n\x1a\n";

/** HDF5 may start after a block of the user's, as in MATLAB 7.3. */
const HDF5_OFFSETS = [0, 512, 1024, 2048, 4096, 8192];

/** A format that holds named arrays. */
export type ArrayFormat = "MATLAB 5" | "MATLAB 7.3" | "HDF5" | "NumPy";

/** The format of a file of arrays that opens with these bytes, if it is one. */
export function arrayFormatOf(head: Uint8Array): ArrayFormat | undefined {
  const text = Buffer.from(head.subarray(0, 8200)).toString("latin1");
  const isMatlab = /^MATLAB \d\.\d MAT-file/.test(text);

  if (HDF5_OFFSETS.some((offset) => text.startsWith(HDF5_MARK, offset))) return isMatlab ? "MATLAB 7.3" : "HDF5";
  if (isMatlab) return "MATLAB 5";

  // A zip archive names its first member 30 bytes in.
  const member = text.startsWith("PK\x03\x04") ? text.slice(30, 30 + head[26] + 256 * head[27]) : "";
  return member.endsWith(".npy") || text.startsWith("\x93NUMPY") ? "NumPy" : undefined;
}
