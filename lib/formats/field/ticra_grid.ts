import type { Vector } from "../../common/vector.ts";
import { sphericalFrame } from "../../pattern/field.ts";
import { EXPORT_AGAIN, NumberList, NumberReader } from "../text_numbers.ts";
import { type Components, fromCircular, mountFrame } from "./components.ts";
import { along, checkReadings, type FieldFile, type FieldFormat, type FieldSet } from "./format.ts";
import { freeSet, nearPoints } from "./sets.ts";
import { directionSet, sphericalSet, uvSet } from "./sphere_sets.ts";
import { hasNegativeTheta } from "./signed_theta.ts";
import { nearFieldUnit, statedFrequencies, ticraComponents, ticraSet } from "./ticra.ts";

const UV = 1, PLANE = 3, THETA_PHI = 7;

/** The direction at X = azimuth and Y = elevation, by IGRID. TICRA's own azimuth rises towards −x, and EDX's towards +x. */
const POSITIONER_GRIDS = new Map<number, (x: number, y: number) => Vector>([
  [4, (x, y) => mountFrame("poles-on-y", -x, y)[0]],
  [5, (x, y) => sphericalFrame(Math.hypot(x, y), Math.atan2(y, -x) * 180 / Math.PI)[0]],
  [6, (x, y) => mountFrame("poles-on-x", -x, y)[0]],
  [9, (x, y) => mountFrame("poles-on-y", x, y)[0]],
  [10, (x, y) => mountFrame("poles-on-x", x, y)[0]],
]);

/** One set as it is written: X, Y of each point, and its row of components. */
interface Sheet {
  frequency?: number;
  places: Float64Array;
  rows: Float64Array;
  ncomp: number;
  components: Components;
}

/** TICRA's grids: text up to `++++`, then `NSET ICOMP NCOMP IGRID` and each set's limits and rows. */
export const ticraGrid: FieldFormat = {
  name: "TICRA .grd",
  matches(opening) {
    const mark = opening.findIndex((line) => line.startsWith("++++"));
    return mark >= 0 && /^\s*\d$/.test(opening[mark + 1] ?? "");
  },
  fixesTime: true,
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file), notes = new Set<string>(), title: string[] = [];
  while (!title.at(-1)?.startsWith("++++")) title.push(reader.text("the line ++++"));
  const frequencies = statedFrequencies(title.slice(0, -1).join("\n"));
  if (reader.numbers("KTYPE", 1)[0] !== 1) throw reader.refuse("KTYPE is not 1.", EXPORT_AGAIN);
  const [count, icomp, ncomp, igrid] = reader.numbers("NSET ICOMP NCOMP IGRID", 4);
  const components = ticraComponents(reader, icomp, ncomp);
  if (![UV, PLANE, THETA_PHI].includes(igrid) && !POSITIONER_GRIDS.has(igrid)) {
    throw reader.refuse(`IGRID ${igrid} is not known.`, "Export a grid of θ and φ, of u and v, or of x and y.");
  }
  const centres: number[][] = [];
  while (centres.length < reader.count(count, "NSET")) centres.push(reader.numbers("a set's centre", 2));
  if (centres.flat().some(Boolean)) notes.add("Centres are taken as offsets in grid steps, which is unverified.");
  if (frequencies.length > 1 && frequencies.length !== count) {
    notes.add(`The file lists ${frequencies.length} frequencies for ${count} sets, so no set is given one.`);
  }
  let readings = 0;
  const sets = centres.map((centre, i) => {
    const { places, rows } = readSheet(reader, centre, ncomp, readings, notes);
    readings += places.length;
    const frequency = frequencies.length === count || frequencies.length === 1
      ? frequencies[i] ?? frequencies[0]
      : undefined;
    const sheet = { frequency, places, rows, ncomp, components };
    return igrid === PLANE ? onPlane(sheet, notes) : onSphere(sheet, igrid, file, notes);
  });
  reader.expectEnd();
  return { sets, notes: [...notes] };
}

function readSheet(
  reader: NumberReader,
  [centreX, centreY]: number[],
  ncomp: number,
  readingsSoFar: number,
  notes: Set<string>,
): Pick<Sheet, "places" | "rows"> {
  const [firstX, firstY, lastX, lastY] = reader.numbers("the grid's limits", 4);
  const [nx, ny, ragged] = reader.numbers("NX NY KLIMIT", 3);
  checkReadings(readingsSoFar + 2 * reader.count(nx, "NX") * reader.count(ny, "NY"), reader.file, reader.line);
  if (ragged) notes.add("Rows with limits of their own (KLIMIT 1) are read by a layout that is unverified.");
  const places = new NumberList(), rows = new NumberList();
  for (let j = 0; j < ny; j++) {
    const [start, length] = ragged ? reader.numbers("a row's first index and count", 2) : [1, nx];
    if (reader.count(length, "A row's count", 0) && reader.count(start, "A row's first index") + length - 1 > nx) {
      throw reader.refuse("The row runs past the grid's edge.", EXPORT_AGAIN);
    }
    for (let i = start - 1; i < start - 1 + length; i++) {
      rows.append(reader.numbers("a point of the grid", 2 * ncomp));
      places.append([along(firstX, lastX, nx, i + centreX), along(firstY, lastY, ny, j + centreY)]);
    }
  }
  if (!places.length) throw reader.refuse("The grid has no points.", EXPORT_AGAIN);
  return { places: places.array, rows: rows.array };
}

function onSphere(
  { frequency, places, rows, ncomp, components }: Sheet,
  igrid: number,
  file: string,
  notes: Set<string>,
): FieldSet {
  return ticraSet(rows, ncomp, notes, (own) => {
    const readings = { ...own, frequency, components };
    if (igrid === THETA_PHI) {
      const angles = places.map((_, at) => places[at ^ 1]);
      return sphericalSet({ ...readings, angles, negativeTheta: hasNegativeTheta(angles) ? "unsigned" : "signed" });
    }
    if (igrid === UV) return uvSet({ ...readings, angles: places }, file, notes);
    notes.add(
      `The directions of IGRID ${igrid} are unverified; azimuth is taken to rise towards ${igrid < 9 ? "−x" : "+x"}.`,
    );
    const direction = POSITIONER_GRIDS.get(igrid)!;
    return directionSet(
      Array.from({ length: places.length / 2 }, (_, i) => direction(places[2 * i], places[2 * i + 1])),
      readings,
    );
  });
}

/** On a plane the components are along ρ̂ and φ̂, or x and y, and then z. */
function onPlane({ frequency, places, rows, ncomp, components }: Sheet, notes: Set<string>): FieldSet {
  notes.add("The file gives neither the plane's length unit nor its height: metres and z = 0 are assumed.");
  notes.add("The unit of a near field is taken as E/(k·√(2η)), which is unverified.");
  const count = places.length / 2, positions = new Float64Array(3 * count), polarisations = new NumberList();
  for (let i = 0; i < count; i++) {
    positions.set(places.subarray(2 * i, 2 * i + 2), 3 * i);
    const turn = components.axes === "theta-phi" ? Math.atan2(places[2 * i + 1], places[2 * i]) : 0;
    polarisations.append(
      [Math.cos(turn), Math.sin(turn), 0, -Math.sin(turn), Math.cos(turn), 0, 0, 0, 1],
      0,
      3 * ncomp,
    );
  }
  const set = freeSet(nearPoints(positions, polarisations.array), { frequency, values: rows, factor: nearFieldUnit });
  return {
    ...set,
    field(interpretation) {
      const field = set.field(interpretation);
      for (let i = 0; components.circular && i < count; i++) fromCircular(field.values, 2 * ncomp * i);
      return field;
    },
  };
}
