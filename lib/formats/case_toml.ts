import { parse, TomlError } from "smol-toml";
import { InputError } from "../common/errors.ts";
import { decodeText, quote } from "./text.ts";

/** A parsed case file that can say where each key was written. */
export interface TomlDocument {
  data: Record<string, unknown>;
  /** The line of the key at a path such as ["box", 0, "size"], or else of the nearest table that holds it. */
  lineOf(path: readonly PropertyKey[]): number | undefined;
}

/** Parses TOML as people type it: in any encoding, with typographic quotes, and with backslashes in paths. */
export function parseToml(bytes: Uint8Array, file: string, kind = "case file"): TomlDocument {
  const text = decodeText(bytes);
  if (text.includes("\0")) {
    throw new InputError(`This is not a ${kind}.`, { file, remedy: `Name a ${kind}, which is TOML text.` });
  }
  const lines = text.replace("\x1a", "").split(/\r*\n|\r/).map(tidyLine);
  try {
    const data = parse(lines.join("\n")), keyLines = locateKeys(lines);
    const lineOf = (path: readonly PropertyKey[]): number | undefined =>
      path.length === 0 ? undefined : keyLines.get(path.join(".")) ?? lineOf(path.slice(0, -1));
    return { data, lineOf };
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause;
    const line = lines[cause.line - 1] ?? "",
      reason = cause.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const problem = `${line.trim() ? quote(line) : "The text"} is not valid TOML: ${reason}.`;
    throw new InputError(problem, { file, line: cause.line, cause, remedy: syntaxRemedy(line, reason) });
  }
}

function tidyLine(line: string): string {
  const plain = line.replace(/[\u00a0\u2009\u202f]/g, " ").replace(
    /^([^"'#]*)[“„”]([^"#]*)[”“]/,
    (_, before, inner) => `${before}"${inner.replace(/[“„”]/g, '"')}"`,
  )
    .replace(/^[^"'#]*/, (unquoted) => unquoted.replaceAll("−", "-"));
  // In "meshes\new.msh" TOML would see a line break.
  return plain.replace(
    /(\b(?:mesh|probe)\s*=\s*")([^"]*)/g,
    (_, key, path: string) => key + path.replace(/\\\\|\\(?!u[\da-fA-F]{4})/g, "/"),
  );
}

function syntaxRemedy(line: string, reason: string): string {
  if (/already defined|redefine/.test(reason)) {
    return "Give each key and table once. For several boxes or sources, write [[box]] or [[source]].";
  }
  const [, key, value] = /^\s*(\w+)\s*=\s*([^\s"'[{#][^#]*)/.exec(line) ?? [];
  if (value) return `Put text, and a quantity with a unit or a decimal comma, in quotes: ${key} = ${quote(value)}.`;
  return 'Write each line as key = value, with text in quotes and lists in brackets, such as size = [0.06, "60 mm", 0.06].';
}

/** The line of each table and key. A table is entered both with and without its index, since [box] is also box 0. */
function locateKeys(lines: string[]): Map<string, number> {
  const found = new Map<string, number>(), counts = new Map<string, number>();
  const normal = (key: string): string =>
    key.split(".").map((word) => word.trim().replace(/^["']|["']$/g, "")).join(".");
  let prefixes = [""];
  lines.forEach((line, index) => {
    const note = (path: string): unknown => found.has(path) || found.set(path, index + 1);
    const table = /^\s*\[\[?([^[\],]+)\]/.exec(line)?.[1], key = /^([^=#[]+)=/.exec(line)?.[1];
    if (table !== undefined) {
      const name = normal(table), count = counts.get(name) ?? 0;
      counts.set(name, count + 1);
      [name, `${name}.${count}`].forEach(note);
      prefixes = [`${name}.`, `${name}.${count}.`];
    } else if (key !== undefined) prefixes.forEach((prefix) => note(prefix + normal(key)));
  });
  return found;
}
