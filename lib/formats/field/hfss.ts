import { InputError } from "../../common/errors.ts";
import type { Field } from "../../pattern/field.ts";
import { parseNumber, quote } from "../text.ts";
import { cellsOf, EXPORT_AGAIN, holdsNumbers, NumberList, NumberReader } from "../text_numbers.ts";
import { along, checkReadings, type FieldFile, type FieldFormat, type FieldSet } from "./format.ts";
import { sphericalSet } from "./sphere_sets.ts";
import { isEven, type Tabulated, tabulateFar, warnOfRepeats, withSeam, withSignedCuts } from "./tabulate.ts";
import { type FieldWriter, scientific, short, withoutReadings } from "./writer.ts";

/** HFSS's far field: the ranges of θ and φ, and then rows without angles, φ fastest, for each frequency. */
export const hfss: FieldFormat = {
  name: "HFSS .ffd",
  matches(opening) {
    const [thetas, phis, next] = opening.filter(Boolean);
    return holdsNumbers(thetas, 3) && holdsNumbers(phis, 3) && (/^\s*frequenc/i.test(next) || holdsNumbers(next, 4));
  },
  fixesTime: true,
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file), sets: FieldSet[] = [];
  const [firstTheta, lastTheta, thetas] = reader.numbers("the range of θ", 3);
  const [firstPhi, lastPhi, phis] = reader.numbers("the range of φ", 3);
  const points = reader.count(thetas, "The number of θ") * reader.count(phis, "The number of φ");
  const labelled = /^\s*frequenc/i.test(reader.upcoming() ?? "");
  const count = labelled ? reader.count(valueAfter(reader, "Frequencies"), "The number of frequencies") : 1;
  checkReadings(2 * points * count, file, reader.line);
  while (sets.length < count) {
    const frequency = labelled ? valueAfter(reader, "Frequency") : undefined;
    const angles = new NumberList(), values = new NumberList();
    for (let i = 0; i < points; i++) {
      values.append(reader.numbers("a row of the field", 4));
      angles.append([
        along(firstTheta, lastTheta, thetas, Math.floor(i / phis)),
        along(firstPhi, lastPhi, phis, i % phis),
      ]);
    }
    sets.push(sphericalSet({ frequency, angles: angles.array, values: values.array, radius: "far" }));
  }
  reader.expectEnd();
  return { sets, notes: ["The file is taken to hold rE in volts for exp(+jωt), which is unverified."] };
}

function valueAfter(reader: NumberReader, word: string): number {
  const line = reader.text(`the line "${word}"`), [name, ...rest] = cellsOf(line);
  const value = parseNumber(rest.join(" ").replace(/ hz$/i, ""));
  if (name.toLowerCase() === word.toLowerCase() && value > 0) return value;
  throw reader.refuse(`Expected "${word}" and a positive number, but found ${quote(line)}.`, EXPORT_AGAIN);
}

/** A far field in volts. All frequencies share one grid. */
export const ffdWriter: FieldWriter = {
  check: (points, file) => void evenTable(withoutReadings(points), file, false),
  *lines(fields, file, { keepPoints, onWarning }) {
    const tables = fields.map((field) => evenTable(field, file, !keepPoints));
    for (const table of tables) warnOfRepeats(table, file, { onWarning });
    const ranges = tables.map(({ thetas, phis }) =>
      [thetas, phis].map((angles) => [angles[0], angles.at(-1)!, angles.length].map(short).join(" ")).join("\n")
    );
    if (new Set(ranges).size > 1) {
      throw new InputError("The frequencies have different grids.", { file, remedy: "Write one frequency a file." });
    }
    yield ranges[0];
    if (fields[0].frequency !== undefined) yield `Frequencies ${fields.length}`;
    for (const { field, thetas, phis, at } of tables) {
      if (field.frequency !== undefined) yield `Frequency ${scientific(field.frequency).trim()}`;
      for (const row of thetas.keys()) {
        for (const column of phis.keys()) yield scientific(...at(row, column)).trim();
      }
    }
  },
};

function evenTable(field: Field, file: string, closeSeam: boolean): Tabulated {
  const open = withSignedCuts(tabulateFar(field, file));
  // PyAEDT reads the ends of a range as whole numbers.
  const table = closeSeam || open.hasSeam || open.phis.at(-1)! % 1 ? withSeam(open) : open;
  if (isEven(table.thetas) && isEven(table.phis)) return table;
  throw new InputError("This format needs even steps in θ and φ.", { file, remedy: "Write CSV, .cut or .ffe." });
}
