/** What the user says of a table that does not name its columns, or does not list its coordinates. */
import { InputError } from "../../common/errors.ts";
import { nearestWord } from "../../common/nearest.ts";
import { quote } from "../text.ts";
import { identifyColumn } from "./csv_columns.ts";
import { along } from "./format.ts";

/** A coordinate that a file leaves out, since it runs in even steps or is constant. */
export interface GridAxis {
  /** As a column would be named, with its unit: "theta_deg", "x_mm", "frequency_ghz", "ux". */
  name: string;
  /** The first value, in that unit. */
  from: number;
  /** The last value; `from` by default. */
  to?: number;
  /** From one value to the next. */
  step?: number;
}

/** How to read a table with no header. */
export interface TableLayout {
  /** The name of each column in order, as a header would give it; "-" leaves one out. */
  columns?: string[];
  /** Coordinates that have no column, the outer loop first. The file must have one row for each point of this grid. */
  grid?: GridAxis[];
}

const USUAL_NAMES = ("theta_deg phi_deg r_m x_m y_m z_m ux uy uz bx by bz frequency_hz port time_s re im " +
  "etheta_re etheta_im ephi_re ephi_im etheta_db etheta_phase ephi_db ephi_phase").split(" ");

/** Refuses a name that means nothing, which in a header would be passed over, and an axis that cannot be walked. */
export function checkLayout({ columns = [], grid = [] }: TableLayout): void {
  for (const name of [...columns.filter((name) => name !== "-"), ...grid.map(({ name }) => name)]) {
    if (identifyColumn(name)) continue;
    throw new InputError(`${quote(name)} is not a name that a column can have.`, {
      remedy: `Did you mean ${nearestWord(name, USUAL_NAMES)}? A column named - is left out.`,
    });
  }
  grid.forEach(countOf);
}

function countOf({ name, from, to = from, step }: GridAxis): number {
  const intervals = from === to ? 0 : Math.abs((to - from) / (step ?? NaN));
  if (Number.isFinite(from) && Math.abs(intervals - Math.round(intervals)) <= 1e-4 * intervals) {
    return Math.round(intervals) + 1;
  }
  throw new InputError(`The grid's ${quote(name)} does not reach from ${from} to ${to} in whole steps of ${step}.`, {
    remedy: "Give its first value, its last value and its step, in that order.",
  });
}

/** The values of each axis, for each of a file's rows. */
export function gridColumns(grid: GridAxis[], rows: number, file: string): Float64Array[] {
  const counts = grid.map(countOf), points = counts.reduce((a, b) => a * b, 1);
  if (grid.length && points > 1 && points !== rows) {
    throw new InputError(`The file has ${rows} rows, but the grid has ${counts.join(" × ")} points.`, {
      file,
      remedy: "Check each axis's last value, which is included. A missing reading needs a row of NaN.",
    });
  }
  let stride = points;
  return grid.map(({ from, to = from }, axis) => {
    const count = counts[axis], run = stride /= count;
    return new Float64Array(rows).map((_, row) => along(from, to, count, Math.floor(row / run) % count));
  });
}
