/** From a table's numbers as they are written to degrees, metres, Hz and complex volts. */
import { DEGREE } from "../../common/constants.ts";
import { parseNumber, quote } from "../text.ts";
import { fromPolar } from "./components.ts";
import type { Named, Refuse } from "./csv_choose.ts";
import { identifyColumn, inDecibels } from "./csv_columns.ts";
import { fromElevation } from "./csv_directions.ts";
import { ISOTROPIC_VOLTS, unitOf } from "./csv_levels.ts";

/** Programs write a level this low, or lower, for no field at all. */
const NO_FIELD_DB = -300;

/** Whether a header is SatEnv's, whose angles are in radians and whose θ follows the rule of its .trx files. */
export function isSatEnv(names: string[]): boolean {
  return names.some((name) => /^E\((Theta|Phi)\)\s*\. (Real|Imaginary) part/.test(name));
}

/** The coordinates by key, and the real and imaginary parts of the readings by component and a dot. */
export function inStandardUnits(
  columns: Named[],
  data: Float64Array[],
  refuse: Refuse,
): Map<string, Float64Array> {
  const radians = checkBareUnits(columns, data, refuse);
  const ofGain = unitOf(columns) === "gain";
  const scaled = new Map(columns.map((column, i) => {
    const unit = ofGain && column.unit === "dbi" ? ISOTROPIC_VOLTS : column.factor!;
    const factor = radians.includes(column.key) ? 1 / DEGREE : unit;
    if (inDecibels(column)) return [column.key, data[i].map((db) => db <= NO_FIELD_DB ? 0 : factor * 10 ** (db / 20))];
    if (column.quantity) return [column.key, data[i].map((power) => factor * Math.sqrt(power))];
    if (factor === 1) return [column.key, data[i]];
    // Rows are grouped by frequency, so 4.1 GHz and 4100 MHz must be the same number.
    const round = column.key === "frequency" ? Math.round : Number;
    return [column.key, data[i].map((value) => round(value * factor))];
  }));
  const elevation = columns.find(({ fromHorizon }) => fromHorizon);
  if (elevation) scaled.set("theta", fromElevation(scaled.get("theta")!, scaled.get("phi"), elevation.name, refuse));

  const result = new Map<string, Float64Array>();
  for (const [key, first] of scaled) {
    const [component, part] = key.split(".");
    if (!part) result.set(key, first);
    if (part !== "re" && part !== "magnitude") continue;
    const second = scaled.get(`${component}.${part === "re" ? "im" : "phase"}`);
    const values = complexOf(first, second, part === "magnitude");
    const negated = second && columns.some((column) => column.key === key && column.negated);
    result.set(`${component}.`, negated ? values.map((value) => -value) : values);
  }
  return result;
}

/** From real and imaginary parts, or from magnitudes and phases. */
function complexOf(first: Float64Array, second: Float64Array | undefined, isPolar: boolean): Float64Array {
  const values = new Float64Array(2 * first.length);
  for (let row = 0; row < first.length; row++) {
    const polar = isPolar && second && fromPolar(first[row], second[row]);
    values[2 * row] = polar ? polar[0] : first[row];
    values[2 * row + 1] = polar ? polar[1] : second ? second[row] : 0;
  }
  return values;
}

/** Refuses a column without a unit if its numbers leave that in doubt. Gives the keys known as radians. */
function checkBareUnits(columns: Named[], data: Float64Array[], refuse: Refuse): string[] {
  const bare = columns.map((column, i) => ({ ...column, values: data[i] })).filter(({ unit }) => !unit);
  const radians: string[] = [];
  for (const kind of [/^(theta|phi)$/, /\.phase$/]) {
    const angles = bare.filter(({ key }) => kind.test(key));
    const small = angles.every(({ values }) => !values.some((value) => Math.abs(value) > 6.2832));
    if (!small || !angles.some(({ values }) => values.some((value) => value % 1))) continue;
    if (!isSatEnv(columns.map(({ name }) => name))) {
      throw refuse(
        `The column ${quote(angles[0].name)} has no unit, and its values could be degrees or radians.`,
        "Add [deg] or [rad] to the names of the angles.",
      );
    }
    radians.push(...angles.map(({ key }) => key));
  }
  const levelsAlone = !columns.some(({ key }) => /\.(re|phase)$/.test(key));
  for (const [i, column] of columns.entries()) {
    const { key, name, unit, quantity } = column;
    if (!key.endsWith(".magnitude") || inDecibels(column)) continue;
    if ((!unit || quantity || levelsAlone) && data[i].some((value) => value < 0)) {
      throw refuse(
        `The magnitude ${quote(name)} ${unit ? "is not in dB" : "has no unit"}, and is negative.`,
        "If it is in dB, add [dB] to its name.",
      );
    }
    if (quantity && !unit) {
      throw refuse(`The column ${quote(name)} could be a ratio or in dB.`, "Add [dBi] or [linear] to its name.");
    }
  }
  for (const { key, name, values } of bare) {
    if (key === "frequency" && values.some((value) => value < 1e5)) {
      throw refuse(`The column ${quote(name)} has no unit, and is too low for Hz.`, "Add [GHz] or [MHz] to its name.");
    }
    if (/^[rxyz]$/.test(key) && values.some(Boolean)) {
      throw refuse(`The length ${quote(name)} has no unit.`, "Add [m] or [mm] to the name of each length.");
    }
  }
  return radians;
}

const TIME_FACTOR = /^\W*time[\s_-]?(?:convention|factor|dependence)\W+(?:(?:exp|e)\W*)?[ij]\W*(?:w|ω|omega)\W*t\W*$/i;

/** The time factor that a title such as `Time convention: exp(-iwt)` states. */
export function statedTimeFactor(titles: string[]): "+jwt" | "-iwt" | undefined {
  const title = titles.find((text) => text.length < 200 && TIME_FACTOR.test(text));
  return title === undefined ? undefined : /[-−][\s*]*[ij]/i.test(title) ? "-iwt" : "+jwt";
}

const STATEMENT = /^[\s#%!/"]*freq(?:uency)?\s*([[(]\w+[\])])?\s*[=:]\s*(\d[\d.,]*(?:e[+-]?\d+)?)\s*[[(]?([a-z]*)\W*$/i;

/** Lines such as `Frequency = 3 GHz`, each of which labels the rows under it. */
export class StatedFrequencies {
  readonly #stated: { line: number; frequency: number }[] = [];

  /** Whether the line is one, which is then remembered. */
  take = (text: string, line: number): boolean => {
    const [, before, number, after] = STATEMENT.exec(text) ?? [];
    // In "2,450 MHz" the comma may be either mark.
    if (!number || /,\d{3}$/.test(number) || !(before || after)) return false;
    const hertz = identifyColumn(`frequency ${after || before}`)?.factor ?? NaN;
    const frequency = Number((hertz * parseNumber(number.replace(/,+$/, "").replace(",", "."))).toPrecision(12));
    if (frequency > 0 && line > (this.#stated.at(-1)?.line ?? 0)) this.#stated.push({ line, frequency });
    return frequency > 0;
  };

  /** The frequency in Hz of the rows on these lines, if each statement has rows of its own and each row a statement. */
  of(lines: Float64Array, notes: Set<string>): Float64Array | undefined {
    const stated = this.#stated, used = new Set<number>();
    if (!stated.length) return undefined;
    let latest = -1;
    const frequencies = lines.map((line) => {
      while (stated[latest + 1]?.line < line) latest++;
      used.add(stated[latest]?.frequency ?? NaN);
      return stated[latest]?.frequency ?? NaN;
    });
    if (!used.has(NaN) && stated.every(({ frequency }) => used.has(frequency))) return frequencies;
    notes.add(`It is not clear which rows the frequency on line ${stated[0].line} is for, so it is not used.`);
    return undefined;
  }
}
