import { InputError } from "../../common/errors.ts";
import { openingLines, quote } from "../text.ts";
import { splitNumbers } from "../text_numbers.ts";
import { parseCsv } from "./csv.ts";
import type { FieldFile, FieldFormat } from "./format.ts";

const HEADER = /^[\w, ]*(Vector|Scalar) data\b/;
const COMPONENTS = ["ex_re", "ex_im", "ey_re", "ey_im", "ez_re", "ez_im"];

/** What HFSS's field calculator exports: perhaps a line on the grid, one that names the quantity, and then the rows. */
export const hfssCalculator: FieldFormat = {
  name: "HFSS .fld",
  matches: (opening) => opening.slice(0, 3).some((line) => HEADER.test(line)),
  openEnded: true,
  fixesTime: true,
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const opening = openingLines(bytes, 5), at = opening.findIndex((line) => HEADER.test(line));
  const curved = /^Grid .*\d(deg|rad)\b/.test(opening[0]);
  if (curved || !/^(X, Y, Z, )?Complex Vector data "(\w+\()?<Ex,Ey,Ez>\)?"/.test(opening[at])) {
    const line = curved ? 1 : at + 1;
    throw new InputError(`${quote(opening[line - 1])} is not the complex electric field at x, y, z.`, {
      file,
      line,
      remedy: "Export the quantity E on a Cartesian grid, without taking it at a phase.",
    });
  }
  // Places are in metres, unless the first one repeats the grid's corner in the model's own unit.
  const corner = [.../Min: \[(.*?)\]/.exec(opening[0])?.[1].matchAll(/(\S*\d)([a-z]+)/g) ?? []];
  const first = splitNumbers(opening[at + 1] ?? "");
  const own = corner.find(([, value], axis) => Number(value) !== 0 && Math.abs(first[axis] / Number(value) - 1) < 1e-6);
  const unit = own?.[2].replace(/^meter$/, "m") ?? "m";
  const columns = [...["x", "y", "z"].map((axis) => `${axis} [${unit}]`), ...COMPONENTS];
  return parseCsv(bytes, file, { columns, knownTitles: at + 1 })!;
}
