import { deepEqual, equal, ok } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { encodeLines, LineReader, parseNumber } from "../../lib/formats/text.ts";

Deno.test("numbers are decimal and finite, in Fortran's spellings too", () => {
  deepEqual(["1.5E+008", "2.5D-3", "0.25-101", "−4", " .5 "].map(parseNumber), [1.5e8, 2.5e-3, 0.25e-101, -4, 0.5]);
  for (const text of ["", " ", "0x10", "Infinity", "1e999", "1,5", "12-100", "1.5e"]) {
    ok(Number.isNaN(parseNumber(text)));
  }
});

Deno.test("lines and characters survive the pieces that a large file is handled in", () => {
  const lines = Array.from({ length: 30_000 }, (_, i) => `θφ°${i}`);
  const reader = new LineReader(Buffer.concat(encodeLines(lines)), "large");
  for (const line of lines) equal(reader.next(), line);
  deepEqual([reader.next(), reader.line, reader.unterminated], [undefined, 30_000, false]);
});
