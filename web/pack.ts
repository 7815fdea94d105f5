/**
 * JSON that carries typed arrays, and is safe inside a `<script>` element.
 *
 * A `Float32Array` keeps its upper three bytes, which is a relative precision of 1.5e-5, and a `Uint32Array` its
 * lower three. That is ample for a plot and saves a quarter of the file. The others are kept whole.
 */

function narrow(words: Uint32Array, droppedBits: 0 | 8): string {
  const bytes = new Uint8Array(3 * words.length), half = (1 << droppedBits) >> 1;
  for (let i = 0; i < words.length; i++) {
    const word = Math.min(words[i] + half, 0xffffffff) >>> droppedBits;
    bytes[3 * i] = word;
    bytes[3 * i + 1] = word >>> 8;
    bytes[3 * i + 2] = word >>> 16;
  }
  return bytes.toBase64();
}

function widen(text: string, droppedBits: 0 | 8): Uint32Array {
  const bytes = Uint8Array.fromBase64(text), words = new Uint32Array(bytes.length / 3);
  for (let i = 0; i < words.length; i++) {
    words[i] = (bytes[3 * i] | bytes[3 * i + 1] << 8 | bytes[3 * i + 2] << 16) << droppedBits;
  }
  return words;
}

export function pack(data: unknown): string {
  return JSON.stringify(data, (_, value) => {
    if (value instanceof Float32Array) return { $f24: narrow(new Uint32Array(value.slice().buffer), 8) };
    if (value instanceof Uint32Array) return { $u24: narrow(value, 0) };
    if (value instanceof Int16Array) return { $i16: new Uint8Array(value.slice().buffer).toBase64() };
    if (value instanceof Float64Array) return { $f64: new Uint8Array(value.slice().buffer).toBase64() };
    return value;
  }).replaceAll("<", "\\u003c");
}

export function unpack(text: string): unknown {
  return JSON.parse(text, (_, value) => {
    if (value?.$f24 !== undefined) return new Float32Array(widen(value.$f24, 8).buffer);
    if (value?.$u24 !== undefined) return widen(value.$u24, 0);
    if (value?.$i16 !== undefined) return new Int16Array(Uint8Array.fromBase64(value.$i16).buffer);
    if (value?.$f64 !== undefined) return new Float64Array(Uint8Array.fromBase64(value.$f64).buffer);
    return value;
  });
}
