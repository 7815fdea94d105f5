import { DEGREE } from "../../common/constants.ts";
import { parseNumber, quote, quoteAll } from "../text.ts";
import { EXPORT_AGAIN, NumberList, NumberReader } from "../text_numbers.ts";
import { along, checkReadings, type FieldFile, type FieldFormat } from "./format.ts";
import { SATENV, sphericalSet } from "./sphere_sets.ts";

type Role = "frequency" | "theta" | "phi";

interface Axis {
  /** None for an axis of one value that means nothing here. */
  role?: Role;
  count: number;
  /** In Hz or degrees. */
  value(index: number): number;
}

const ROLES = new Map<string, Role>([
  ["frequency", "frequency"],
  ["theta", "theta"],
  ["elevation", "theta"],
  ["probe", "theta"],
  ["phi", "phi"],
  ["azimuth", "phi"],
]);

/** The names of the two stored components: those that act as E_θ and E_φ, or the arch's two slanted probes. */
const PAIRS = { transformed: ["etheta", "ephi"], raw: ["polarv", "polarh"], slanted: ["polar1", "polar2"] };
type Kind = keyof typeof PAIRS;

/** MVG's and Satimo's arrays: counts, properties, axes and columns, and then the rows, last axis fastest. */
export const mvg: FieldFormat = {
  name: "MVG .trx",
  matches: (opening) => /^TRXV\d/.test(opening[0] ?? ""),
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file);
  if (reader.text("the version") !== "TRXV5") throw reader.refuse("Only TRXV5 is known.", "Save it as that version.");
  const [axisCount, stored, derived, propertyCount] = ["axes", "stored columns", "derived columns", "properties"]
    .map((name) => reader.count(reader.numbers(`the number of ${name}`, 1)[0], `The number of ${name}`, 0));
  const properties = new Map<string, number>(), axes: Axis[] = [], names: string[] = [];
  for (let i = 0; i < propertyCount; i++) {
    const [, name, value] = /^\S+\s+([^=\s][^=]*)=(.*)$/.exec(reader.text("the last property")) ?? [];
    if (name) properties.set(name, parseNumber(value));
  }
  while (axes.length < axisCount) axes.push(readAxis(reader, properties));
  const roles = axes.flatMap(({ role }) => role ?? []);
  if (!roles.includes("theta") || !roles.includes("phi") || new Set(roles).size < roles.length) {
    throw reader.refuse("The axes are not one elevation and one azimuth.", "Export a spherical measurement.");
  }
  while (names.length < stored + derived) {
    names.push(reader.text("a column's name").toLowerCase().replace(/[^a-z0-9]/g, ""));
    reader.text("a column's type");
  }
  const [kind, columns] = findColumns(reader, names.slice(0, stored));
  const total = axes.reduce((product, { count }) => product * count, 1);
  checkReadings(2 * total, file, reader.line);

  const blocks = new Map<number, { angles: NumberList; values: NumberList }>();
  for (let i = 0; i < total; i++) {
    const row = reader.numbers("a row of readings", stored), place = { frequency: 0, theta: 0, phi: 0 };
    axes.reduceRight((rest, { role, count, value }) => {
      if (role) place[role] = value(rest % count);
      return Math.floor(rest / count);
    }, i);
    if (!blocks.has(place.frequency)) {
      blocks.set(place.frequency, { angles: new NumberList(), values: new NumberList() });
    }
    const { angles, values } = blocks.get(place.frequency)!, [a, b, c, d] = columns.map((column) => row[column]);
    angles.append([place.theta, place.phi]);
    values.append(kind === "slanted" ? [a + c, b + d, a - c, b - d].map((x) => x * Math.SQRT1_2) : [a, b, c, d]);
  }
  reader.expectEnd();

  // The radius is stored in single precision.
  const arch = Number(properties.get("ArchRadius")?.toPrecision(7));
  const radius = kind === "transformed" ? "far" : arch > 0 ? arch : "near";
  const sets = [...blocks].map(([frequency, { angles, values }]) =>
    sphericalSet({
      frequency: frequency > 0 ? frequency : undefined,
      angles: angles.array,
      values: values.array,
      radius,
      ...kind === "transformed" && SATENV,
    })
  );
  const notes = ["The field's scale, its overall sign and its time factor, exp(+jωt), are unverified."];
  if (kind !== "transformed") notes.push("These are an arch's raw voltages: its probes may not be calibrated alike.");
  if (kind === "slanted") notes.push("Polar 1 and 2 are taken as probes slanted by ±45°.");
  const unused = names.slice(0, stored).filter((_, column) => !columns.includes(column));
  if (unused.length) notes.push(`These stored columns are not used: ${quoteAll(unused)}.`);
  return { sets, notes };
}

function readAxis(reader: NumberReader, properties: Map<string, number>): Axis {
  const name = reader.text("an axis's name"), role = ROLES.get(name.toLowerCase());
  const words = reader.text("an axis's range").split(/\s+/), [, count, first, last] = words.map(parseNumber);
  if (words[4] !== "LIN" || Number.isNaN(first + last)) {
    throw reader.refuse(`The axis ${quote(name)} is not a linear range.`, "Export it with even steps.");
  }
  if (reader.count(count, "An axis's count") > 1 && !role) {
    throw reader.refuse(`The axis ${quote(name)} is not known.`, "Export one value of it at a time.");
  }
  const value = (index: number): number => along(first, last, count, index);
  if (role === "frequency") return { role, count, value };
  if (name.toLowerCase() !== "probe") return { role, count, value: (index) => value(index) / DEGREE };
  const start = properties.get("FirstProbeAngle") ?? NaN, step = properties.get("AngleBetweenProbes") ?? NaN;
  if (Number.isNaN(start + step)) {
    throw reader.refuse("FirstProbeAngle or AngleBetweenProbes is missing.", EXPORT_AGAIN);
  }
  return { role, count, value: (index) => (start + (value(index) - 1) * step) / DEGREE };
}

function findColumns(reader: NumberReader, names: string[]): [Kind, number[]] {
  for (const [kind, pair] of Object.entries(PAIRS)) {
    const columns = pair.flatMap((component) =>
      ["re", "im"].map((part) => names.findIndex((name) => name.startsWith(component + part)))
    );
    if (!columns.includes(-1)) return [kind as Kind, columns];
  }
  throw reader.refuse(
    "The stored columns are not the real and imaginary parts of two polarisations.",
    "Export E(Theta) and E(Phi), Polar H and V, or Polar 1 and 2.",
  );
}
