import { createHash, type Hash } from "node:crypto";

/** The SHA-256 of plain data and typed arrays. Key order is ignored, and so is `file`, which only names a source. */
export function fingerprint(...values: unknown[]): string {
  const hash = createHash("sha256");
  feed(hash, values);
  return hash.digest("hex");
}

function feed(hash: Hash, value: unknown): void {
  if (ArrayBuffer.isView(value)) {
    hash.update(`bytes ${value.byteLength}:`).update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  } else if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
    hash.update("[");
    for (const item of value) feed(hash, item);
    hash.update("]");
  } else if (typeof value === "object" && value !== null) {
    const entries = Object.entries(value).filter(([name, item]) => name !== "file" && item !== undefined);
    feed(hash, entries.sort(([a], [b]) => a < b ? -1 : 1));
  } else {
    hash.update(`${JSON.stringify(value)},`);
  }
}
