/** The rows of one frequency and port, as a set of readings. */
import { InputError } from "../../common/errors.ts";
import { dot, norm, type Vector, vectorAt } from "../../common/vector.ts";
import { directionAngles, type Field, sphericalFrame, wrapDegrees } from "../../pattern/field.ts";
import { CARTESIAN, NAME_THE_COLUMNS, TRANSVERSE } from "./csv_choose.ts";
import type { FieldTable } from "./csv_table.ts";
import { type FieldSet, peakOf } from "./format.ts";
import { gatherPositions } from "./positions.ts";
import { disagreeingRepeat } from "./repeats.ts";
import { cartesianSet, freeSet, takeColumns } from "./sets.ts";
import { RADIAL_LEFT_OUT, SATENV, type SphericalReadings, sphericalSet } from "./sphere_sets.ts";

/** A far field has no radial component. One of this share of the peak is not its rounding or noise. */
const MORE_THAN_NOISE = 0.03;

/** Some rows of a table. */
export interface Selection {
  table: FieldTable;
  rows: number[];
  frequency?: number;
  port?: string;
  file: string;
}

/** The set that these rows make. */
export function setOfRows(selection: Selection): FieldSet {
  const { table: { coordinates, timeConvention }, port } = selection;
  const set = coordinates.has("theta") ? atAngles(selection) : atPlaces(selection);
  return {
    ...set,
    port,
    timeConvention,
    field(interpretation): Field {
      checkRepeats(selection);
      const field = set.field(interpretation);
      if (!coordinates.has("time")) return field;

      const timeOfRow = take(selection, "time"), perRow = field.positionOf.length / timeOfRow.length;
      return { ...field, times: Float64Array.from(field.positionOf, (_, i) => timeOfRow[Math.floor(i / perRow)]) };
    },
  };
}

/** Refuses rows that repeat points with the readings of something else. */
function checkRepeats(selection: Selection): void {
  const { table: { coordinates, readings, lines }, rows, file } = selection;
  if (!readings.size) return;

  const keys = [...coordinates.keys()].filter((key) => key !== "time" && key !== "frequency");
  const places = take(selection, ...keys).map((x, at) => keys[at % keys.length] === "phi" ? wrapDegrees(x) : x);
  const pair = disagreeingRepeat(places, readingsOf(selection, [...readings.keys()]), rows.length);
  if (!pair) return;

  const [earlier, line] = pair.map((row) => lines[rows[row]]);
  throw new InputError(
    `Rows repeat the points of others, as this one does that of line ${earlier}, with readings that differ by ` +
      "more than noise or drift. They are not of one antenna at one frequency.",
    { file, line, remedy: "Tell them apart by a column `port` or `frequency_hz`, or keep one scan." },
  );
}

/** Columns side by side, `width` numbers a row from each. An absent column gives zeros. */
export function interleave(rows: number[], columns: (Float64Array | undefined)[], width = 1): Float64Array {
  const result = new Float64Array(rows.length * columns.length * width);
  columns.forEach((column, c) => {
    for (let i = 0; column && i < rows.length; i++) {
      for (let k = 0; k < width; k++) result[(i * columns.length + c) * width + k] = column[rows[i] * width + k];
    }
  });
  return result;
}

function take({ table, rows }: Selection, ...keys: string[]): Float64Array {
  return interleave(rows, keys.map((key) => table.coordinates.get(key)));
}

function readingsOf({ table, rows }: Selection, components: string[]): Float64Array {
  return interleave(rows, components.map((key) => table.readings.get(key)), 2);
}

function atAngles(selection: Selection): FieldSet {
  const { table: { coordinates, readings, notes, namesNear }, frequency } = selection;
  const angles = take(selection, "theta", "phi");
  const radius = coordinates.has("r") ? take(selection, "r") : namesNear ? "near" : "unstated";
  if (!CARTESIAN.some((key) => readings.has(key))) return onSphere(selection, { angles, radius });

  const cartesian = readingsOf(selection, CARTESIAN), values = new Float64Array(2 * angles.length);
  let radial = 0;
  for (let i = 0; i < angles.length / 2; i++) {
    const [outward, theta, phi] = sphericalFrame(angles[2 * i], angles[2 * i + 1]);
    for (const part of [0, 1]) {
      const vector: Vector = [cartesian[6 * i + part], cartesian[6 * i + 2 + part], cartesian[6 * i + 4 + part]];
      values[4 * i + part] = dot(vector, theta);
      values[4 * i + 2 + part] = dot(vector, phi);
      radial = Math.max(radial, Math.abs(dot(vector, outward)));
    }
  }
  const share = radial / peakOf(values, 4), isNear = radius === "unstated" && share > MORE_THAN_NOISE;
  if (share > 1e-3) notes.add(RADIAL_LEFT_OUT);
  return sphericalSet({ frequency, angles, radius: isNear ? "near" : radius, values });
}

function onSphere(selection: Selection, where: Pick<SphericalReadings, "angles" | "radius">): FieldSet {
  const { table: { readings, notes, fromSatEnv }, frequency, file } = selection;
  const pair = TRANSVERSE.find((pair) => pair.some((key) => readings.has(key))) ?? TRANSVERSE[0];
  const spherical = pair === TRANSVERSE[0], circular = pair[0] === "rhcp";
  if (!spherical && readings.size < 2) {
    throw new InputError(`The table needs both ${pair.join(" and ")}.`, { file, remedy: NAME_THE_COLUMNS });
  }
  const set = sphericalSet({
    ...where,
    frequency,
    values: readingsOf(selection, pair),
    components: { axes: spherical ? "theta-phi" : "ludwig-3", circular, unsure: circular },
    ...fromSatEnv && SATENV,
  });
  if (readings.size !== 1) return set;
  const kept = readings.has("etheta") ? 0 : 1;
  notes.add(`No column holds ${pair[1 - kept]}, so the scan is taken to be of one polarisation.`);
  return { ...set, field: (interpretation) => onePolarisation(set.field(interpretation), kept) };
}

function onePolarisation({ angles: _angles, ...field }: Field, kept: number): Field {
  const { positions, polarisations, values } = field;
  return {
    ...field,
    positionOf: new Uint32Array(positions.length / 3).map((_, i) => i),
    polarisations: takeColumns(polarisations, 6, 3 * kept, 3),
    values: takeColumns(values, 4, 2 * kept, 2),
  };
}

function atPlaces(selection: Selection): FieldSet {
  const { table: { coordinates, readings }, rows, frequency } = selection;
  const places = take(selection, "x", "y", "z");
  if (coordinates.has("ux")) {
    const points = gatherPositions(places, unitVectors(selection, "u"));
    if (coordinates.has("bx")) points.boresights = unitVectors(selection, "b");
    return freeSet(points, { frequency, values: readingsOf(selection, [""]) });
  }
  const axes = CARTESIAN.filter((key) => readings.has(key));
  if (axes.length) {
    return cartesianSet(
      places,
      { frequency, values: readingsOf(selection, axes) },
      axes.map((key) => CARTESIAN.indexOf(key)),
    );
  }
  // Places with no polarisation are read along θ̂ and φ̂.
  const angles = new Float64Array(2 * rows.length);
  rows.forEach((_, i) => angles.set(directionAngles(vectorAt(places, i)), 2 * i));
  return onSphere(selection, { angles, radius: Float64Array.from(rows, (_, i) => norm(vectorAt(places, i))) });
}

function unitVectors(selection: Selection, name: "u" | "b"): Float64Array {
  const keys = ["x", "y", "z"].map((axis) => name + axis), vectors = take(selection, ...keys);
  selection.rows.forEach((row, i) => {
    const length = norm(vectorAt(vectors, i));
    if (!(length > 0 && length < Infinity)) {
      throw new InputError(`${keys.join(", ")} give no direction.`, {
        file: selection.file,
        line: selection.table.lines[row],
        remedy: "Give a unit vector.",
      });
    }
    for (let axis = 3 * i; axis < 3 * i + 3; axis++) vectors[axis] /= length;
  });
  return vectors;
}
