import { ok } from "node:assert/strict";
import { parseField } from "../../../lib/formats/field/read.ts";
import { relativeDifference } from "../../support/dipoles.ts";

/** Lines as the bytes of a file. */
export const encoded = (...lines) => new TextEncoder().encode(lines.flat().join("\n") + "\n");

/** The field that a file's text gives, with its warnings. */
export function readText(text, options = {}) {
  const warnings = [];
  return { ...parseField(encoded(text), "file", { ...options, onWarning: (each) => warnings.push(each) }), warnings };
}

export function close(found, expected, tolerance = 1e-9) {
  ok(found.length === expected.length && relativeDifference(found, expected) < tolerance, `${found} ≠ ${expected}`);
}
