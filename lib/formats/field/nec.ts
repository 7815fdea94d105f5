import { parseNumber, quote } from "../text.ts";
import { EXPORT_AGAIN, NumberList, NumberReader } from "../text_numbers.ts";
import { fromPolar } from "./components.ts";
import { checkReadings, type FieldFile, type FieldFormat } from "./format.ts";
import { cartesianSet } from "./sets.ts";
import { sphericalSet } from "./sphere_sets.ts";

/** The far field, or the near field, of one frequency and excitation. Several cards may add to it. */
interface Solution {
  frequency?: number;
  far: boolean;
  places: NumberList;
  values: NumberList;
}

/** In Fortran's fixed columns, numbers may touch. */
const NUMBER = /[+-]?\d*\.\d+(?:E[+-]\d+)?/gi;
const ROW = /^\s*[+-]?\d*\.\d/;

/** NEC-2's listing: among much else, tables of magnitude and phase under the titles of the far and near fields. */
export const nec: FieldFormat = {
  name: "NEC listing",
  matches: (opening) => opening.slice(0, 50).some((line) => /^[\s|*]*NUMERICAL ELECTROMAGNETICS CODE/.test(line)),
  openEnded: true,
  fixesTime: true,
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file), solutions: Solution[] = [], notes = new Set<string>();
  let current: Solution[] = [], frequency: number | undefined, ended = false;
  for (let line; (line = reader.next()) !== undefined;) {
    const megahertz = /^\s*FREQUENCY\s*[:=]\s*(\S+)\s*MHZ/i.exec(line)?.[1];
    const title = /^\s*-[- ]+([A-Z][A-Z ]+?) -[- ]+$/.exec(line)?.[1] ?? "";
    if (megahertz) frequency = parseNumber(megahertz) * 1e6 || undefined;
    if (megahertz || /INPUT PARAMETERS|EXCITATION/.test(title)) current = [];
    if (/NEAR MAGNETIC|NEAR GROUND/.test(title)) notes.add(`The table ${quote(title)} is not used.`);
    ended ||= /RUN TIME/i.test(line);
    if (title !== "RADIATION PATTERNS" && title !== "NEAR ELECTRIC FIELDS") continue;

    const far = title === "RADIATION PATTERNS";
    let solution = current.find((each) => each.far === far);
    if (!solution) {
      solution = { frequency, far, places: new NumberList(), values: new NumberList() };
      current.push(solution);
      solutions.push(solution);
    }
    readTable(reader, solution);
    ended = false;
  }
  const sets = solutions.filter(({ values }) => values.length).map(({ frequency, far, places, values }) =>
    far
      ? sphericalSet({ frequency, angles: places.array, values: values.array, radius: "far" })
      : cartesianSet(places.array, { frequency, values: values.array })
  );
  if (!sets.length) throw reader.refuse("The listing has no table of a field.", "Add an RP or an NE card to the deck.");
  if (!ended) notes.add("The listing stops before its run time: check that it was not cut off.");
  return { sets, notes: [...notes] };
}

function readTable(reader: NumberReader, { far, places, values }: Solution): void {
  // With a range on the RP card, the far field is listed times this factor.
  let size = 1, phase = 0;
  while (reader.upcoming() !== undefined && !ROW.test(reader.peek()!) && !/DATA CARD|AVERAGE/.test(reader.peek()!)) {
    const line = reader.next()!;
    if (line.includes("EXP(-JKR)/R")) [size, phase] = (line.match(NUMBER) ?? []).map(parseNumber);
  }
  const [coordinates, components, length] = far ? [2, 2, 11] : [3, 3, 9];
  while (ROW.test(reader.peek() ?? "")) {
    const line = reader.next()!, row = line.match(NUMBER)!.map(parseNumber);
    if (row.length !== length || reader.unterminated) {
      throw reader.refuse(`${quote(line)} is not a whole row of the field.`, EXPORT_AGAIN);
    }
    places.append(row, 0, coordinates);
    for (let at = length - 2 * components; at < length; at += 2) {
      values.append(fromPolar(row[at] / size, row[at + 1] - phase));
    }
    checkReadings(values.length / 2, reader.file, reader.line);
  }
}
