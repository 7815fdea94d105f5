import { ETA, wavenumber } from "../../common/constants.ts";
import type { Complex } from "../../common/vector.ts";
import { quote } from "../text.ts";
import { EXPORT_AGAIN, NumberList, NumberReader } from "../text_numbers.ts";
import { fromPolar } from "./components.ts";
import { identifyColumn } from "./csv_columns.ts";
import {
  checkReadings,
  type FieldFile,
  type FieldFormat,
  type FieldSet,
  type Interpretation,
  type Powers,
} from "./format.ts";
import { mountSet, type SphericalReadings, sphericalSet } from "./sphere_sets.ts";

/** CST's plain export of a far field: two angles, the total, magnitude and phase of two components, axial ratio. */
export const cstText: FieldFormat = {
  name: "CST text",
  matches(opening) {
    const [header = "", rule = ""] = opening.filter(Boolean);
    return /^\s*\S+\s*\[deg\.?\].*Abs\(/.test(header) && /^-{10,}$/.test(rule);
  },
  fixesTime: true,
  parse,
};

const REMEDY = "Export the field's magnitude and phase in θ and φ, Ludwig-2, Ludwig-3 or circular components.";

const ELECTRIC = /v(\/m)?\)?$/;

/** The power on which each of CST's levels rests. */
const LEVELS = new Map<string, keyof Powers>([["abs(dir)", "radiated"], ["abs(gain)", "accepted"], [
  "abs(grlz)",
  "stimulated",
]]);

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file, /^-{10,}$/), notes: string[] = [];
  const columns = [...reader.text("the header").slice(0, 1000).matchAll(/([^[\]]+)\[([^\]]*)\]/g)]
    .map((match) => match.slice(1).map((text) => text.replace(/[\s.]/g, "").toLowerCase()));
  const grid = columns.slice(0, 2).map(([name]) => name).join(" ");
  const names = [3, 5].map((at) => /^abs\((\w+)\)$/.exec(columns[at]?.[0] ?? "")?.[1]);
  if (!names.every((name, i) => columns[4 + 2 * i]?.[0] === `phase(${name})`)) {
    throw reader.refuse("The columns are not the magnitude and phase of two components.", REMEDY);
  }
  const basis = names.join(" "), unit = columns[3][1];
  const known = {
    "theta phi": ["theta phi", "horiz verti", "cross copol"],
    "elev azim": ["azimu eleva"],
    "alpha epsi": ["alpha epsil"],
  };
  if (basis !== "left right" && !Object.entries(known).some(([key, bases]) => key === grid && bases.includes(basis))) {
    throw reader.refuse(`The components ${quote(basis)} on a grid of ${quote(grid)} are not known.`, REMEDY);
  }
  if (!Object.hasOwn(known, grid)) throw reader.refuse(`A grid of ${quote(grid)} is not known.`, REMEDY);
  if (!ELECTRIC.test(unit)) notes.push("The file holds directivity, gain or power, so the field's level is relative.");
  if (basis === "cross copol") {
    notes.push("The file does not give the co-polar direction. It is taken as y, and Cross as x, which is unverified.");
  }
  const circular = basis === "left right", order = circular ? [5, 3] : [3, 5];
  const magnitudes = order.map((at) => magnitudeIn(columns[at][1], reader));
  const angles = new NumberList(), values = new NumberList();
  do {
    const row = reader.numbers("a row of the field", columns.length);
    angles.append(grid === "elev azim" ? [row[1], row[0]] : row, 0, 2);
    order.forEach((at, i) => values.append(fromPolar(magnitudes[i](row[at]), row[at + 1])));
    checkReadings(angles.length, file, reader.line);
  } while (reader.upcoming() !== undefined);
  checkComplete(reader, angles.array, grid === "elev azim" ? 0 : 1);

  const inVolts = /v\)?$/.test(unit);
  const readings = {
    angles: angles.array,
    values: values.array,
    radius: "far" as const,
    ...!inVolts && { factor: fromOneMetre },
  };
  // The level is read as |F|², and is 2π·|F|²/η over the power.
  const power = LEVELS.get(columns[2][0]);
  return { sets: [{ ...setOf(grid, basis, readings), powers: power && { [power]: 2 * Math.PI / ETA } }], notes };
}

/** What turns a column's numbers into a field's magnitude. Plain numbers and watts are ratios of power. */
function magnitudeIn(unit: string, reader: NumberReader): (x: number) => number {
  if (/^(db\(?)?[kmuµn]?a(\/m)?\)?$/.test(unit)) {
    throw reader.refuse("This is the magnetic field.", "Export the electric field.");
  }
  const electric = ELECTRIC.test(unit);
  const volts = electric ? identifyColumn(`mag ${unit.replace(/[()]/g, "")}`)?.factor : 1;
  if (!volts) throw reader.refuse(`The unit ${quote(unit)} is not known.`, REMEDY);
  if (unit.startsWith("db")) return (x) => volts * 10 ** (x / 20);
  return electric ? (x) => volts * x : (x) => Math.sqrt(Math.abs(x));
}

/** The header has no counts, so a cut-off file shows only in a last cut that is shorter than the first. */
function checkComplete(reader: NumberReader, angles: Float64Array, slow: number): void {
  const count = angles.length / 2;
  let length = 1;
  while (length < count && angles[2 * length + slow] === angles[slow]) length++;
  if (count % length) throw reader.refuse("The file ends inside a cut.", EXPORT_AGAIN);
}

/** Every unit but volts has the phase of the field at 1 m. */
function fromOneMetre({ frequency, warn }: Interpretation): Complex {
  if (frequency !== undefined) return [Math.cos(wavenumber(frequency)), Math.sin(wavenumber(frequency))];
  warn("The phases are those at 1 m, and keep that constant offset. Give the option `frequency` to remove it.");
  return [1, 0];
}

function setOf(grid: string, basis: string, readings: SphericalReadings): FieldSet {
  const circular = basis === "left right";
  if (grid === "elev azim") return mountSet("poles-on-y", readings, circular);
  if (grid === "alpha epsi") return mountSet("poles-on-x", readings, circular);
  const axes = circular || basis === "theta phi" ? "theta-phi" : "ludwig-3";
  return sphericalSet({ ...readings, components: { axes, circular, unsure: circular } });
}
