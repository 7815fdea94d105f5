/** Tables with one polarisation a row, made into those with both. */
import { DEGREE } from "../../common/constants.ts";
import { InputError } from "../../common/errors.ts";
import { parseNumber, quote } from "../text.ts";
import { TRANSVERSE } from "./csv_choose.ts";
import { type FieldTable, interleave, placeKeys } from "./csv_table.ts";
import { firstAlike } from "./positions.ts";

/** The component that each name means, in a table of directions and in one of a plane's places. */
const NAMES: [RegExp, atAngles?: string, atPlaces?: string][] = [
  [/^e?(theta|th|t|θ)$/, "etheta", "etheta"],
  [/^e?(phi|ph|p|φ)$/, "ephi", "ephi"],
  [/^v(ert(ical)?)?$/, "etheta", "ey"],
  [/^h(or(iz(ontal)?)?)?$/, "ephi", "ex"],
  [/^co$/, "co", "co"],
  [/^(cx|cross)$/, "cx", "cx"],
  [/^(rhcp?|r|right)$/, "rhcp", "rhcp"],
  [/^(lhcp?|l|left)$/, "lhcp", "lhcp"],
  [/^e?x$/, "cx", "ex"],
  [/^e?y$/, undefined, "ey"],
  [/^e?z$/, undefined, "ez"],
];

/** With a greater share of its rows unpaired, a table is not of two polarisations at each point. */
const MOST_UNPAIRED = 0.05;

/** The table with a column of readings for each polarisation that its column `pol` names. */
export function byPolarisation(table: FieldTable, file: string): FieldTable {
  const { coordinates, polarisations, lines, notes } = table, { names, indexOf, degrees } = polarisations!;
  const atAngles = coordinates.has("theta"), axes = atAngles ? TRANSVERSE[0] : ["ex", "ey"];
  const refuse = (index: number, problem: string): never => {
    const remedy = "Give the probe's angle in degrees, or theta, phi, V, H, co, cx, rhcp or lhcp.";
    const line = lines[indexOf.indexOf(index)];
    throw new InputError(`The polarisation ${quote(names[index])} ${problem}.`, { file, line, remedy });
  };

  const numbers = names.map((name) => parseNumber(name.replace(/\s*(°|deg)$/i, "").replace(",", ".")));
  if (numbers.some(Number.isNaN)) {
    const components = names.map((name, i) => {
      const word = name.toLowerCase().replace(/[\s_-]|pol(ar\w*)?$/g, "");
      return NAMES.find(([pattern]) => pattern.test(word))?.[atAngles ? 1 : 2] ?? refuse(i, "is not known");
    });
    const kind = [...TRANSVERSE, ["ex", "ey", "ez"]].find((pair) => pair.includes(components[0]))!;
    components.forEach((component, i) => kind.includes(component) || refuse(i, `does not go with ${quote(names[0])}`));
    const isRelative = names.some((name) => /^[hv]/i.test(name));
    if (!atAngles && isRelative && !isLevelPlane(coordinates)) refuse(0, "has no meaning off a plane of one z");
    const present = kind.filter((component) => components.includes(component));
    return paired(table, indexOf.map((name) => present.indexOf(components[name])), present);
  }

  if (!atAngles && !isLevelPlane(coordinates)) refuse(0, "is an angle, which has no meaning off a plane of one z");
  const isIndex = names.length === 2 && Math.abs(numbers[0] - numbers[1]) === 1;
  if (isIndex) notes.add(`The polarisations are numbered, so the lower is taken as ${axes[0]}, then ${axes[1]}.`);
  const angles = numbers.map((number) => isIndex ? 90 * (number - Math.min(...numbers)) : number * degrees);
  const chi = indexOf.map((name) => angles[name]), quarters = chi.map((angle) => Math.round(angle / 90));

  if (chi.every((angle, row) => Math.abs(angle - 90 * quarters[row]) < 0.1)) {
    // A probe that is turned by 180° reads the opposite.
    const values = table.readings.get("")!.map((part, at) => table.hasPhase && quarters[at >> 1] & 2 ? -part : part);
    const both = paired({ ...table, readings: new Map([["", values]]) }, quarters.map((turns) => turns & 1), axes);
    if (both.lines.length <= (1 + MOST_UNPAIRED) * lines.length / 2) return both;
  }
  return { ...table, coordinates: new Map([...coordinates, ["chi", chi]]) };
}

/** Whether the places lie in a few planes across z, as a planar scan's do. */
function isLevelPlane(coordinates: FieldTable["coordinates"]): boolean {
  const [x, y, z] = ["x", "y", "z"].map((key) => new Set(coordinates.get(key)).size);
  return z < Math.min(x, y, 5);
}

/** The table with its rows taken as E_θ and E_φ in turn, if every direction has an even number of them. */
export function alternating(table: FieldTable): FieldTable {
  const visits = new Uint32Array(table.lines.length), turns = Float64Array.from(pointOf(table), (at) => visits[at]++);
  if (visits.some((count) => count % 2)) return table;
  table.notes.add("Each direction has two rows, which are taken as E_θ and then E_φ. A column pol would name them.");
  return paired(table, turns.map((turn) => turn % 2), TRANSVERSE[0]);
}

/** For each row, the first at the same place, frequency and port. */
function pointOf({ coordinates, ports, lines }: FieldTable): Int32Array {
  const columns = [...placeKeys(coordinates).map((key) => coordinates.get(key)), ports?.indexOf];
  return firstAlike(interleave([...lines.keys()], columns), columns.length);
}

/** Joins the n-th row of each component at a point. A component that has no such row is NaN. */
function paired(table: FieldTable, componentOf: Float64Array, components: string[]): FieldTable {
  const { coordinates, ports, extras, lines } = table, count = components.length;
  const firstRows: number[] = [], members = components.map((): number[] => []);
  // The joined rows of a point make a chain. For each of its components, `latest` is the last that has a reading.
  const first = new Int32Array(lines.length).fill(-1), next = first.slice();
  const latest = new Int32Array(count * lines.length).fill(-1);
  pointOf(table).forEach((point, row) => {
    const slot = count * point + componentOf[row];
    const links = latest[slot] < 0 ? first : next, from = latest[slot] < 0 ? point : latest[slot];
    if (links[from] < 0) links[from] = firstRows.push(row) - 1;
    members[componentOf[row]][latest[slot] = links[from]] = row;
  });

  const take = (column: Float64Array, rows = firstRows, width = 1): Float64Array => {
    const taken = new Float64Array(width * firstRows.length).fill(NaN);
    rows.forEach((row, i) => {
      for (let part = 0; part < width; part++) taken[width * i + part] = column[width * row + part];
    });
    return taken;
  };
  const joined = new Map([...coordinates].map(([key, column]) => [key, take(column)]));
  for (const key of ["time", "group"].filter((key) => coordinates.has(key))) {
    members.forEach((rows, i) => joined.set(`${key} ${i}`, take(coordinates.get(key)!, rows)));
  }
  return {
    ...table,
    coordinates: joined,
    readings: new Map(components.map((key, i) => [key, take(table.readings.get("")!, members[i], 2)])),
    lines: take(lines),
    ports: ports && { names: ports.names, indexOf: take(ports.indexOf) },
    extras: new Map([...extras].map(([name, { names, overflowed, indexOf }]) => {
      // A count of the rows says nothing, though it now skips every other one.
      const isCount = names.length === lines.length && names.every((own, row) => +own - +names[0] === row);
      return [name, { names: isCount ? [""] : names, overflowed, indexOf: take(indexOf).map((i) => isCount ? 0 : i) }];
    })),
  };
}

/** The unit vector of a probe that is turned by χ degrees from the first of two axes towards the second. */
export function turnedProbe(first: readonly number[], second: readonly number[], chi: number): number[] {
  return first.map((part, axis) => part * Math.cos(chi * DEGREE) + second[axis] * Math.sin(chi * DEGREE));
}
