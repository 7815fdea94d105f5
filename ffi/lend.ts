/**
 * Typed arrays that a worker uses in place, by their addresses. A shared buffer needs no loan, but only the
 * collector can free one, and a search goes through gigabytes of vectors.
 */

const KINDS = { Float32Array, Float64Array, Int16Array, Int32Array, Uint8Array, Uint32Array };

type Numbers = InstanceType<typeof KINDS[keyof typeof KINDS]>;

interface Loan {
  lentAs: keyof typeof KINDS;
  address: bigint;
  bytes: number;
}

function mapParts(value: unknown, change: (part: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(change);
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, change(part)]));
}

/** Plain data with an address in place of each array that is not shared. The caller must keep those while they are used. */
export function lend(value: unknown): unknown {
  if (!ArrayBuffer.isView(value) || value.buffer instanceof SharedArrayBuffer) return mapParts(value, lend);
  const { buffer, byteOffset, byteLength: bytes, [Symbol.toStringTag]: lentAs } = value as Numbers;
  const address = Deno.UnsafePointer.value(Deno.UnsafePointer.of(buffer as ArrayBuffer)) + BigInt(byteOffset);
  return { lentAs, address, bytes };
}

/** The data that were lent. */
export function borrow(value: unknown): unknown {
  if (!(value as Loan | undefined)?.lentAs) return mapParts(value, borrow);
  const { lentAs, address, bytes } = value as Loan;
  return new KINDS[lentAs](
    bytes === 0
      ? new ArrayBuffer(0)
      : Deno.UnsafePointerView.getArrayBuffer(Deno.UnsafePointer.create(address)!, bytes),
  );
}
