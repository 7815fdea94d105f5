import { InputError } from "../../common/errors.ts";
import type { Field } from "../../pattern/field.ts";
import { openingLines, quote } from "../text.ts";
import { isComment } from "../text_cells.ts";
import { Labels, MOST_LABELS } from "../text_labels.ts";
import { NO_LAST_BREAK } from "../text_numbers.ts";
import { type Rows, Table } from "../text_table.ts";
import { type Choice, chooseColumns, hasPhase, headerScore, type Refuse } from "./csv_choose.ts";
import { completeCut } from "./csv_directions.ts";
import type { RowSource } from "./csv_given.ts";
import { unitOf } from "./csv_levels.ts";
import { checkLayout, gridColumns, type TableLayout } from "./csv_layout.ts";
import { inStandardUnits, isSatEnv, StatedFrequencies, statedTimeFactor } from "./csv_units.ts";
import { checkReadings } from "./format.ts";

/** The columns of a field table, in degrees, metres, Hz and linear units. NaN marks a missing value. */
export interface FieldTable {
  /** By key, such as "theta" or "ux". "group" numbers the phase groups, and "chi" is the probe's angle. */
  coordinates: Map<string, Float64Array>;
  /** Real and imaginary parts for each row, by component, such as "etheta"; "" is the plain reading. */
  readings: Map<string, Float64Array>;
  /** Otherwise the readings are levels, with no imaginary part. */
  hasPhase: boolean;
  /** Whether the plain reading is of both polarisations together. */
  isTotal: boolean;
  unit?: Field["unit"];
  /** Whether its levels are in dB over nothing that is named. */
  inPlainDecibels: boolean;
  ports?: Pick<Labels, "names" | "indexOf">;
  /** That of each row's plain reading. `degrees` turns a name that is a number into the probe's angle. */
  polarisations?: Pick<Labels, "names" | "indexOf"> & { degrees: number };
  /** The columns of no known meaning, by name. */
  extras: Map<string, Pick<Labels, "names" | "indexOf" | "overflowed">>;
  /** The names of those that seem to hold readings or their unit. */
  weighty: Set<string>;
  /** The line of each row. */
  lines: Float64Array;
  /** The first line among the rows that is a comment or a header. */
  interruption?: number;
  fromSatEnv: boolean;
  /** Whether the header says that the field is a near one, as HFSS's `NearETheta` does. */
  namesNear: boolean;
  timeConvention?: "+jwt" | "-iwt";
  notes: Set<string>;
}

/** How to parse a table. */
export interface TableOptions extends TableLayout {
  /** Whether to leave the readings unread. */
  pointsOnly?: boolean;
  /** How many lines at the start the caller has understood. */
  knownTitles?: number;
  /** How many lines of the file were left out after the header. */
  linesOmitted?: number;
}

/** The rows under one header. */
type Section = Rows & { data: Map<string, Float64Array> };

/** Reads a table's rows under each of its headers. Undefined if the file has no such header. */
export function readFieldTable(bytes: Uint8Array, file: string, options: TableOptions): FieldTable | undefined {
  const { columns, grid = [] } = options;
  checkLayout(options);
  const axes = grid.map(({ name }) => name);
  const score = (names: string[]): number => Math.max(0, headerScore([...axes, ...names]) - axes.length);
  const first = columns ? Table.named(bytes, file, columns) : Table.open(bytes, file, score);
  return first && readRows(first, openingLines(bytes, first.preamble), countLines(bytes), file, options);
}

/** Reads about `expected` rows, which follow the `opening` lines. */
export function readRows(
  first: RowSource,
  opening: string[],
  expected: number,
  file: string,
  options: TableOptions,
): FieldTable {
  const { columns, grid = [], linesOmitted } = options, axes = grid.map(({ name }) => name);
  const notes = new Set<string>(), stated = new StatedFrequencies();
  const titles = opening.filter((text, i) => !stated.take(text, i + 1));
  const skipped = columns ? titles.slice(options.knownTitles).filter((text) => text && !isComment(text)) : [];
  if (skipped.length) notes.add(`Skipped ${skipped.length} line(s) before the rows, from ${quote(skipped[0])}.`);

  const named: Record<string, Labels> = { port: new Labels(), pol: new Labels(Infinity), group: new Labels(Infinity) };
  const extras = new Map<string, Labels>(), sections: Section[] = [];
  const choices = new Map<string, Choice>();
  for (let table: RowSource | undefined = first; table; table = sections.at(-1)!.rest) {
    const names: string[] = table.names, line = table.line || undefined;
    const refuse: Refuse = (problem, remedy) => new InputError(problem, { file, line, remedy });
    const choice = choices.getOrInsertComputed(
      names.join("\n"),
      () => chooseColumns([...names, ...axes], !options.pointsOnly || axes.length > 0, refuse),
    );
    checkChoice(choice, choices.values().next().value!, names.length, axes, refuse);
    checkReadings((expected - first.preamble) * Math.max(1, partsOf(choice).length / 2), file);

    const own = choice.numbers.filter(({ index }) => index < names.length);
    // Two columns of one name are kept as the first.
    const labels = [...Map.groupBy(choice.extras, ({ name }) => name)]
      .map(([name, [{ index }]]): [number, Labels] => [index, extras.getOrInsertComputed(name, () => new Labels())]);
    for (const { key, index } of choice.labels) labels.push([index, named[key]]);
    const rows = table.read(own.map(({ index }) => index), {
      ...table === first && { expected, linesOmitted },
      labels,
      takeSetting: stated.take,
      inSections: axes.length === 0,
    });
    const all = [...own, ...axes.map((_, i) => choice.numbers.find(({ index }) => index === names.length + i)!)];
    const numbers = [...rows.columns, ...gridColumns(grid, rows.lines.length, file)];
    sections.push({ ...rows, columns: [], data: inStandardUnits(all, numbers, refuse) });
  }

  const unused = [...choices.values()].flatMap(({ extras }) => extras);
  const weighty = new Set(unused.filter(({ weighty }) => weighty).map(({ name }) => name));
  const [choice] = choices.values(), { port: ports, pol, group } = named;
  const degrees = choice.labels.find(({ key }) => key === "pol")?.factor;
  const conventions = {
    hasPhase: hasPhase(choice),
    isTotal: !hasPhase(choice) && choice.numbers.some(({ quantity }) => quantity && quantity !== "power"),
    unit: unitOf(choice.numbers),
    inPlainDecibels: choice.numbers.some(({ unit }) => unit === "db"),
    polarisations: degrees ? { names: pol.names, indexOf: pol.indexOf, degrees } : undefined,
    fromSatEnv: isSatEnv(first.names),
    namesNear: first.names.some((name) => /near\W*e/i.test(name)),
    timeConvention: statedTimeFactor(titles),
  };
  const table = { ...joined(sections, notes), extras, weighty, notes, ...conventions };
  if (!table.lines.length) {
    throw new InputError("The table has no rows.", {
      file,
      line: first.line || undefined,
      remedy: "Add a row for each point.",
    });
  }
  // A later header may give such a column another unit, and so another name.
  for (const [name, { overflowed, indexOf }] of extras) {
    if (!overflowed && indexOf.length < table.lines.length) extras.delete(name);
  }
  if (ports.overflowed) {
    throw new InputError(`The table has over ${MOST_LABELS} ports.`, { file, remedy: "Check its column `port`." });
  }
  if (group.names.length) table.coordinates.set("group", group.indexOf.map((i) => group.names[i] ? i : NaN));
  completeCut(table.coordinates, notes);
  const frequencies = table.coordinates.has("frequency") ? undefined : stated.of(table.lines, notes);
  if (frequencies) table.coordinates.set("frequency", frequencies);
  return ports.names.length ? { ...table, ports: { names: ports.names, indexOf: ports.indexOf } } : table;
}

/** The keys of the coordinates that say where, and at what frequency, a row was read. */
export function placeKeys(coordinates: FieldTable["coordinates"]): string[] {
  return [...coordinates.keys()].filter((key) => !/^(time|group)/.test(key));
}

/** Columns side by side, `width` numbers a row from each. An absent column gives zeros. */
export function interleave(rows: number[], columns: (Float64Array | undefined)[], width = 1): Float64Array {
  const result = new Float64Array(rows.length * columns.length * width);
  columns.forEach((column, c) => {
    for (let k = 0; column && k < width; k++) copyRows(column, rows, width, k, result, c * width + k);
  });
  return result;
}

/** Copies one `part` of the chosen rows of a column to each row of the result, at `place` in it. */
function copyRows(
  column: Float64Array,
  rows: number[],
  width: number,
  part: number,
  to: Float64Array,
  place: number,
): void {
  const stride = to.length / rows.length | 0;
  for (let i = 0; i < rows.length; i++) to[i * stride + place] = column[rows[i] * width + part];
}

function partsOf({ numbers }: Choice): string[] {
  return numbers.map(({ key }) => key).filter((key) => key.includes("."));
}

/** Refuses an axis that is not a coordinate in use, and a later header that holds other things than the first. */
function checkChoice(choice: Choice, first: Choice, width: number, axes: string[], refuse: Refuse): void {
  const coordinates = choice.numbers.filter(({ key }) => !key.includes("."));
  const idle = axes.find((_, i) => !coordinates.some(({ index }) => index === width + i));
  if (idle) throw refuse(`The grid's ${quote(idle)} is not a coordinate of this table.`, "Leave it out.");
  if (choice.numbers.length === axes.length) throw refuse("No column holds readings.", "Name them too.");

  const contents = ({ numbers, labels, extras }: Choice): string =>
    [
      ...[...numbers, ...labels].map(({ key, quantity = "" }) => key.split(".")[0] + quantity),
      ...extras.filter(({ weighty }) => !weighty).map(({ name }) => name).sort(),
    ].join();
  if (choice !== first && contents(choice) !== contents(first)) {
    throw refuse("This header has other columns than the first.", "Save each table in a file of its own.");
  }
}

function joined(
  sections: Section[],
  notes: Set<string>,
): Pick<FieldTable, "coordinates" | "readings" | "lines" | "interruption"> {
  const remarks = sections.flatMap(({ remarks }) => remarks);
  if (remarks.length) {
    notes.add(`Skipped ${remarks.length} line(s) of text among the rows, the first on line ${remarks[0]}.`);
  }
  if (sections.at(-1)!.unterminated) notes.add(NO_LAST_BREAK);

  const coordinates = new Map<string, Float64Array>(), readings = new Map<string, Float64Array>();
  for (const key of sections[0].data.keys()) {
    const column = concatenate(sections.map(({ data }) => data.get(key)!));
    (key.endsWith(".") ? readings : coordinates).set(key.replace(".", ""), column);
  }
  const lines = concatenate(sections.map(({ lines }) => lines));
  return { coordinates, readings, lines, interruption: sections[0].interruption };
}

function concatenate(parts: Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0];
  const whole = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** Counts the lines that are not blank. */
function countLines(bytes: Uint8Array): number {
  let count = 0;
  for (let start = 0, end; (end = bytes.indexOf(10, start)) >= 0; start = end + 1) count += end - start > 3 ? 1 : 0;
  return count;
}
