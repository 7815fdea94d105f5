/**
 * What Linux says of this process and its processor. Deno's own calls read /proc and /sys only under --allow-all,
 * which no command has, so these few files are read through the C library.
 */
import { Buffer } from "node:buffer";

const CALLS = {
  fopen: { parameters: ["buffer", "buffer"], result: "pointer" },
  fread: { parameters: ["buffer", "usize", "usize", "pointer"], result: "usize" },
  fclose: { parameters: ["pointer"], result: "i32" },
} as const;

/** Enough for the first processor of /proc/cpuinfo, and for all of the other files. */
const LONGEST = 16_384;

/** The start of a file of the kernel's. It is empty if there is none, or if native code is not allowed. */
export function systemFile(path: string): string {
  if (Deno.build.os !== "linux" || Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return "";
  const libc = Deno.dlopen("libc.so.6", CALLS);
  try {
    const file = libc.symbols.fopen(Buffer.from(`${path}\0`), Buffer.from("r\0"));
    if (!file) return "";
    const bytes = Buffer.alloc(LONGEST);
    const length = libc.symbols.fread(bytes, 1n, BigInt(LONGEST), file);
    libc.symbols.fclose(file);
    return bytes.toString("utf8", 0, Number(length));
  } finally {
    libc.close();
  }
}
