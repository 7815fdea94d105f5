import { Buffer } from "node:buffer";
import Encoding from "encoding-japanese";
import iconv from "iconv-lite";

/** A parser may go through a large file's text several times. */
const encodings = new WeakMap<Uint8Array, string>();

/**
 * Decodes a file in UTF-16, UTF-8 or Windows-1252, from its start and a piece at a time. Only the opening bytes are
 * asked about UTF-16, since formats with a header of text have zero bytes after it.
 */
export function decoderFor(file: Uint8Array): (piece: Uint8Array) => string {
  const decoder = iconv.getDecoder(encodings.getOrInsertComputed(
    file,
    () => Encoding.detect(file.subarray(0, 4), "UTF16") || Encoding.detect(file, "UTF8") || "windows-1252",
  ));
  let decoded = 0;
  return (piece) => {
    const text = decoder.write(Buffer.from(piece.buffer, piece.byteOffset, piece.length));
    decoded += piece.length;
    return decoded < file.length ? text : text + (decoder.end() ?? "");
  };
}

/** The text of a whole file, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  return decoderFor(bytes)(bytes);
}
