import { InputError } from "../../common/errors.ts";
import { quote } from "../text.ts";
import { NO_LAST_BREAK } from "../text_numbers.ts";
import { type Labels, Table } from "../text_table.ts";
import { fromPolar } from "./components.ts";
import { type Column, identifyColumn } from "./csv_columns.ts";
import { checkReadings } from "./format.ts";

/** The known columns of a field table, in degrees, metres, Hz and linear units. NaN marks a missing value. */
export interface FieldTable {
  /** By key, such as "theta" or "ux". */
  coordinates: Map<string, Float64Array>;
  /** Real and imaginary parts for each row, by component, such as "etheta"; "" is the plain reading. */
  readings: Map<string, Float64Array>;
  ports?: Labels;
  /** The line of each row. */
  lines: Float64Array;
  notes: string[];
}

type Named = Column & { name: string; index: number };

/** The remedy for a header that lacks something. */
export const NAME_THE_COLUMNS = "Name the columns theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im " +
  "or x_m,y_m,z_m,ux,uy,uz,re,im.";

const FORMS = [["theta", "phi"], ["x", "y", "z"]];

/** How many known columns a header has, or 0 if they are too few for a field table. */
function headerScore(names: string[]): number {
  const keys = new Set(names.slice(0, 1000).map((name) => identifyColumn(name)?.key));
  keys.delete(undefined);
  return keys.size >= 3 || FORMS.some((form) => form.every((key) => keys.has(key))) ? keys.size : 0;
}

/** Reads the coordinates, and the readings too if they are wanted. Undefined if the file has no such header. */
export function readFieldTable(bytes: Uint8Array, file: string, withReadings: boolean): FieldTable | undefined {
  const table = Table.open(bytes, file, headerScore);
  if (!table) return undefined;
  const refuse = (problem: string, remedy: string): InputError =>
    new InputError(problem, { file, line: table.line, remedy });
  const chosen = chooseColumns(table.names, withReadings, refuse);
  const columns = chosen.filter(({ key }) => key !== "port");
  const named = chosen.filter(({ key }) => key === "port").map(({ index }) => index);
  const lines = countLines(bytes), perRow = Math.max(1, columns.filter(({ key }) => key.includes(".")).length / 2);
  checkReadings((lines - table.line - 1) * perRow, file);
  const rows = table.read(columns.map(({ index }) => index), lines, named);
  if (!rows.lines.length) throw refuse("The table has no rows.", "Add a row for each point under the header.");

  const notes: string[] = [];
  if (rows.remarks.length) {
    notes.push(`Skipped ${rows.remarks.length} line(s) of text among the rows, the first on line ${rows.remarks[0]}.`);
  }
  if (rows.unterminated) notes.push(NO_LAST_BREAK);
  checkBareUnits(columns, rows.columns, notes, refuse);
  const data = new Map(columns.map(({ key, factor }, i) => {
    const raw = rows.columns[i];
    return [key, factor === 1 ? raw : raw.map((value) => factor === "dB" ? 10 ** (value / 20) : value * factor!)];
  }));
  const coordinates = new Map([...data].filter(([key]) => !key.includes(".")));
  return { coordinates, readings: complexReadings(data), ports: rows.labels[0], lines: rows.lines, notes };
}

type Refuse = (problem: string, remedy: string) => InputError;

function chooseColumns(names: string[], withReadings: boolean, refuse: Refuse): Named[] {
  const known = names.flatMap((name, index): Named[] => {
    const column = identifyColumn(name);
    return column ? [{ ...column, name, index }] : [];
  });
  const has = (key: string): boolean => known.some((column) => column.key === key);
  const spherical = has("theta") && has("phi") && !(has("ux") && has("x"));
  const form = spherical || !["x", "y", "z", "ux"].some(has) ? FORMS[0] : FORMS[1];
  const lacking = (keys: string[]): InputError =>
    refuse(
      `The header has no column for ${keys.filter((key) => !has(key)).join(", ").replaceAll(".", "_")}.`
        .replace(/ _/g, " "),
      NAME_THE_COLUMNS,
    );
  if (!form.every(has)) throw lacking(form);

  const keys = [...form, "frequency", "port", ...(spherical ? ["r"] : [])];
  // A bare "time" may be a clock's or a calendar's.
  if (known.some(({ key, unit, factor }) => key === "time" && unit && factor)) keys.push("time");
  for (const vector of spherical ? [] : [["ux", "uy", "uz"], ["bx", "by", "bz"]]) {
    if (vector.some(has) && !vector.every(has)) throw lacking(vector);
    keys.push(...vector);
  }
  const choices = spherical ? [["etheta", "ephi"], ["co", "cx"], ["rhcp", "lhcp"]] : [[""]];
  const mentioned = (component: string): boolean => known.some(({ key }) => key.startsWith(`${component}.`));
  for (const component of (withReadings && choices.find((pair) => pair.some(mentioned))?.filter(mentioned)) || []) {
    const parts = [["re", "im"], ["magnitude", "phase"]].map((pair) => pair.map((part) => `${component}.${part}`));
    const whole = parts.find((pair) => pair.every(has));
    if (!whole) throw lacking(parts.find((pair) => pair.some(has))!);
    keys.push(...whole);
  }

  return keys.filter(has).map((key) => {
    const [column, twin] = known.filter((column) => column.key === key);
    if (twin) {
      throw refuse(`The columns ${quote(column.name)} and ${quote(twin.name)} mean the same.`, "Rename or remove one.");
    }
    if (column.factor !== undefined) return column;
    throw refuse(
      `The unit of the column ${quote(column.name)} is not one that it can have.`,
      "Use deg or rad; m, cm, mm or in; Hz to GHz; V, V/m or dB.",
    );
  });
}

/** Refuses a column without a unit if its numbers suggest another than the default. */
function checkBareUnits(columns: Named[], data: Float64Array[], notes: string[], refuse: Refuse): void {
  const bare = columns.map((column, i) => ({ ...column, values: data[i] })).filter(({ unit }) => !unit);
  for (const kind of [/^(theta|phi)$/, /\.phase$/]) {
    const angles = bare.filter(({ key }) => kind.test(key));
    const small = angles.every(({ values }) => !values.some((value) => Math.abs(value) > 6.2832));
    if (small && angles.some(({ values }) => values.some((value) => value % 1))) {
      throw refuse(
        `The column ${quote(angles[0].name)} has no unit, and its values could be degrees or radians.`,
        "Add [deg] or [rad] to the names of the angles.",
      );
    }
  }
  for (const { key, name, values } of bare) {
    if (key.endsWith(".magnitude") && values.some((value) => value < 0)) {
      throw refuse(
        `The magnitude ${quote(name)} has no unit, and is negative.`,
        "If it is in dB, add [dB] to its name.",
      );
    }
    if (key === "frequency" && values.some((value) => value < 1e5)) {
      throw refuse(`The column ${quote(name)} has no unit, and is too low for Hz.`, "Add [GHz] or [MHz] to its name.");
    }
  }
  const lengths = bare.filter(({ key }) => /^[rxyz]$/.test(key)).map(({ name }) => quote(name));
  if (lengths.length) notes.push(`No unit is given for ${lengths.join(", ")}: metres are assumed.`);
}

function complexReadings(data: Map<string, Float64Array>): Map<string, Float64Array> {
  const readings = new Map<string, Float64Array>();
  for (const [key, first] of data) {
    const [component, part] = key.split(".");
    if (part !== "re" && part !== "magnitude") continue;
    const second = data.get(`${component}.${part === "re" ? "im" : "phase"}`)!;
    const values = new Float64Array(2 * first.length);
    for (let row = 0; row < first.length; row++) {
      if (part === "magnitude") values.set(fromPolar(first[row], second[row]), 2 * row);
      else [values[2 * row], values[2 * row + 1]] = [first[row], second[row]];
    }
    readings.set(component, values);
  }
  return readings;
}

/** Counts the lines that are not blank. */
function countLines(bytes: Uint8Array): number {
  let count = 0;
  for (let start = 0, end; (end = bytes.indexOf(10, start)) >= 0; start = end + 1) count += end - start > 3 ? 1 : 0;
  return count;
}
