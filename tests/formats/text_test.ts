import { deepEqual, equal, ok } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decodeText, encodeLines, LineReader, parseNumber } from "../../lib/formats/text.ts";

Deno.test("numbers are decimal and finite, in Fortran's spellings too", () => {
  deepEqual(["1.5E+008", "2.5D-3", "0.25-101", "−4", " .5 "].map(parseNumber), [1.5e8, 2.5e-3, 0.25e-101, -4, 0.5]);
  for (const text of ["", " ", "0x10", "Infinity", "1e999", "1,5", "12-100", "1.5e"]) {
    ok(Number.isNaN(parseNumber(text)));
  }
});

Deno.test("lines and characters survive the pieces that a large file is handled in", () => {
  const lines = Array.from({ length: 30_000 }, (_, i) => `θφ°${i}`);
  const reader = new LineReader(Buffer.concat([...encodeLines(lines)]), "large");
  for (const line of lines) equal(reader.next(), line);
  deepEqual([reader.next(), reader.line, reader.unterminated], [undefined, 30_000, false]);
});

Deno.test("each encoding gives the same text, whether its one sign comes early or late", () => {
  const encodings = {
    "UTF-8": (text) => Buffer.from(text),
    "UTF-8, marked": (text) => Buffer.from(`\ufeff${text}`),
    "Windows-1252": (text) => Buffer.from(text, "latin1"),
    "UTF-16LE, marked": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "UTF-16BE, marked": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  };
  const rows = ["30,45,1.5,0,0,-10\r\n", "0 0 0 0\n", "  1.0000E+00  -2.5000E-03\n", "1\t22\t333\n"];
  const texts = [...rows.flatMap((row) => [row.repeat(3), `5°\n${row}`]), `${rows[0].repeat(30_000)}30°,µV\r\n`];
  for (const [name, encode] of Object.entries(encodings)) {
    for (const text of texts) ok(decodeText(encode(text)) === text, `${name}: ${text.slice(0, 30)}`);
  }
});
