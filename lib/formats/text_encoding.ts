import { Buffer, isAscii } from "node:buffer";
import iconv from "iconv-lite";
import { chardet } from "jschardet";

/** The whole file is looked at, since its one sign beyond ASCII may come last. */
const DETECTION = {
  includeEncodings: ["ascii", "utf-8", "utf-16", "cp1252"],
  maxBytes: Number.MAX_SAFE_INTEGER,
  compatNames: false,
};

/** A parser may go through a large file's text several times. A binary file has no encoding. */
const encodings = new WeakMap<Uint8Array, string | null>();

/** Decodes a file, from its start and a piece at a time. */
export function decoderFor(file: Uint8Array): (piece: Uint8Array) => string {
  const encoding = encodings.getOrInsertComputed(file, encodingOf);
  const decoder = iconv.getDecoder(encoding ?? "utf-8");
  let decoded = 0;
  return (piece) => {
    const text = decoder.write(Buffer.from(piece.buffer, piece.byteOffset, piece.length));
    decoded += piece.length;
    return decoded < file.length ? text : text + (decoder.end() ?? "");
  };
}

/** ASCII is UTF-8, whose decoder is much the quickest. UTF-16 can pass for it, but has zeros. */
function encodingOf(file: Uint8Array): string | null {
  return isAscii(file) && !file.includes(0) ? "utf-8" : chardet.detect(file, DETECTION).encoding;
}

/** The text of a whole file, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  return decoderFor(bytes)(bytes);
}
