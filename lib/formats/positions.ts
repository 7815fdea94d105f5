/** Small tables with a place in each row: the placements of a source, and the elements of an array. */
import { InputError } from "../common/errors.ts";
import { readInput, TYPED_FILE } from "../common/files.ts";
import type { RunOptions } from "../common/run.ts";
import { type Vector, vectorAt } from "../common/vector.ts";
import type { Motion } from "../geometry/motion.ts";
import { identifyColumn } from "./field/csv_columns.ts";
import { quote, quoteAll } from "./text.ts";
import { Labels } from "./text_labels.ts";
import { Table } from "./text_table.ts";

/** One place at which to try a source: a motion, given to it after any of the case's own. */
export interface SourcePlacement extends Partial<Motion> {
  /** By default its number, from 1. */
  name?: string;
}

/** An element of an array. */
export interface ElementSite {
  /** In metres, in the model's frame. */
  position: Vector;
  /** By default its number, from 1. */
  name?: string;
}

/** What a table is for. Each group is three columns, such as `offset_x_m`; the first must be there. */
interface Layout {
  noun: string;
  groups: { prefix: string; unit: "m" | "deg" }[];
  /** Any other column with such a name was meant for one of those. */
  suspect: RegExp;
  /** Nothing later would show lengths in the wrong unit, as a box does for its elements. */
  needsUnit?: boolean;
}

const AXES = ["x", "y", "z"];
const MOST_ROWS = 2000;

/**
 * Reads a table with the columns `offset_x_m,offset_y_m,offset_z_m`, and optionally `rotation_x_deg` and so on, and
 * `name`. Other units may be named, as in `offset_x_mm`.
 *
 * @param path The CSV file.
 * @param run Where warnings go.
 * @returns Each row's offset in metres and rotation in degrees.
 * @example
 * ```ts
 * import { readPlacements } from "nearfar";
 *
 * for (const { offset, rotation } of await readPlacements("placements.csv")) console.log(offset, rotation);
 * ```
 */
export async function readPlacements(path: string, run: RunOptions = {}): Promise<SourcePlacement[]> {
  const groups: Layout["groups"] = [{ prefix: "offset_", unit: "m" }, { prefix: "rotation_", unit: "deg" }];
  const rows = await readRows(
    path,
    { noun: "placements", groups, suspect: /^(r[xyz]\b|ro)|offs|yaw|pitch|angle|deg/i, needsUnit: true },
    run,
  );
  return rows.map(({ name, vectors: [offset, rotation] }) => ({ name, offset, rotation }));
}

/**
 * Reads a table with the columns `x_m,y_m,z_m`, and optionally `name`. Other units may be named, as in `x_mm`.
 *
 * @param path The CSV file.
 * @param run Where warnings go.
 * @returns Each row's position in metres.
 * @example
 * ```ts
 * import { readElements } from "nearfar";
 *
 * console.log((await readElements("elements.csv")).map(({ position }) => position));
 * ```
 */
export async function readElements(path: string, run: RunOptions = {}): Promise<ElementSite[]> {
  const rows = await readRows(path, { noun: "elements", groups: [{ prefix: "", unit: "m" }], suspect: /^rot/i }, run);
  return rows.map(({ name, vectors: [position] }) => ({ name, position }));
}

/** Which number of a row a column holds, and the factor to metres or degrees if its unit is known. */
function slotOf(name: string, { groups }: Layout): { slot: number; factor?: number; bare: boolean } | undefined {
  for (const [group, { prefix, unit }] of groups.entries()) {
    const pattern = new RegExp(`^${prefix.replace("_", "[\\W_]*")}([xyz])(?![a-z])(.*)$`, "i");
    const [, axis, rest] = pattern.exec(name.normalize("NFKC").trim()) ?? [];
    if (!axis) continue;
    const column = identifyColumn(`${unit === "m" ? "x" : "theta"}${rest}`);
    return { slot: 3 * group + AXES.indexOf(axis.toLowerCase()), factor: column?.factor, bare: column?.unit === "" };
  }
}

async function readRows(
  file: string,
  layout: Layout,
  run: RunOptions,
): Promise<{ name?: string; vectors: Vector[] }[]> {
  const wanted = layout.groups.flatMap(({ prefix, unit }) => AXES.map((axis) => `${prefix}${axis}_${unit}`));
  const optional = [...wanted.slice(3), "name"].join(", ");
  const remedy = `Name the columns ${wanted.slice(0, 3).join()}. It may also have ${optional}.`;
  const score = (names: string[]): number => names.slice(0, 100).filter((name) => slotOf(name, layout)).length;
  const table = Table.open(await readInput(file, TYPED_FILE), file, score);
  if (!table) throw new InputError(`This is not a table of ${layout.noun}.`, { file, remedy });
  const refuse = (problem: string, line = table.line, what = remedy): InputError =>
    new InputError(problem, { file, line, remedy: what });

  const columns = table.names.flatMap((name, index) => {
    const found = slotOf(name, layout);
    return found ? [{ ...found, name, index }] : [];
  });
  const label = table.names.findIndex((name) => /^\s*(name|label)\s*$/i.test(name));
  const unused = table.names.filter((name, index) => name && index !== label && !slotOf(name, layout));
  const misspelt = unused.find((name) => layout.suspect.test(name)) ?? columns.find(({ factor }) => !factor)?.name;
  if (misspelt) throw refuse(`The column ${quote(misspelt)} is not understood.`);
  for (const [slot, name] of wanted.entries()) {
    const found = columns.filter((column) => column.slot === slot).length;
    if (found > 1 || (found === 0 && slot < 3)) {
      throw refuse(`The header has ${found ? "more than one" : "no"} ${name}.`);
    }
  }
  const warn = (message: string): void => run.onWarning?.(`${file}: ${message}`);
  const unitless = columns.find(({ bare, slot }) => bare && slot < 3);
  if (unitless && layout.needsUnit) throw refuse(`The column ${quote(unitless.name)} names no unit of length.`);
  const bare = columns.filter((column) => column.bare).map(({ name }) => name);
  if (bare.length > 0) warn(`No unit is given for ${quoteAll(bare)}: metres and degrees are assumed.`);
  if (unused.length > 0) warn(`These columns are not used: ${quoteAll(unused)}.`);

  const labels = new Labels();
  const rows = table.read(columns.map(({ index }) => index), { labels: label < 0 ? [] : [[label, labels]] });
  if (rows.remarks.length > 0) {
    throw refuse("The row has no numbers.", rows.remarks[0], "Fill it in, or start it with #.");
  }
  if (rows.lines.length === 0 || rows.lines.length > MOST_ROWS) {
    throw refuse(`The table has ${rows.lines.length} rows.`, table.line, `Give from 1 to ${MOST_ROWS} ${layout.noun}.`);
  }
  return Array.from(rows.lines, (line, row) => {
    const numbers = wanted.map(() => 0);
    columns.forEach(({ slot, factor, name }, i) => {
      const value = rows.columns[i][row];
      if (Number.isNaN(value)) throw refuse(`The row has no ${quote(name)}.`, line, "Give a number, even if it is 0.");
      numbers[slot] = value * factor!;
    });
    const name = labels.names[labels.indexOf[row]] || undefined;
    return { name, vectors: layout.groups.map((_, group) => vectorAt(numbers, group)) };
  });
}
