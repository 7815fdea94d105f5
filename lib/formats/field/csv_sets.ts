/** The rows of one frequency and port, as a set of readings. */
import { InputError } from "../../common/errors.ts";
import { dot, norm, scale, type Vector, vectorAt } from "../../common/vector.ts";
import { directionAngles, type Field, type Points, sphericalFrame, wrapDegrees } from "../../pattern/field.ts";
import { CARTESIAN, TRANSVERSE } from "./csv_choose.ts";
import { incoherentSet } from "./csv_incoherent.ts";
import { isFar } from "./csv_levels.ts";
import { turnedProbe } from "./csv_polarisation.ts";
import { type FieldTable, interleave, placeKeys } from "./csv_table.ts";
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
  const { table: { coordinates, timeConvention, unit, hasPhase, lines }, rows, port } = selection;
  const set = (coordinates.has("chi") ? withTurnedProbe : coordinates.has("theta") ? atAngles : atPlaces)(selection);
  return {
    ...set,
    port,
    timeConvention,
    field(interpretation): Field {
      checkRepeats(selection);
      const field = set.field(interpretation), perRow = field.positionOf.length / rows.length;
      const ofReadings = (value: (row: number, reading: number) => number): Float64Array =>
        new Float64Array(field.positionOf.length).map((_, i) => value(rows[Math.floor(i / perRow)], i % perRow));
      // Rows that were joined keep the time and the group of each of their readings.
      const column = (key: string): Float64Array => {
        const own = [0, 1, 2].map((reading) => coordinates.get(`${key} ${reading}`) ?? coordinates.get(key)!);
        return ofReadings((row, reading) => own[reading][row]);
      };
      return {
        ...field,
        ...unit && { unit },
        ...isFar(unit) && { zone: "far" },
        ...coordinates.has("time") && { times: column("time") },
        ...coordinates.has("group") && { phaseGroups: column("group") },
        ...!hasPhase && { phaseGroups: ofReadings((row, reading) => 3 * lines[row] + reading) },
      };
    },
  };
}

/** Refuses rows that repeat points with the readings of something else. */
function checkRepeats(selection: Selection): void {
  const { table: { coordinates, readings, lines }, rows, file } = selection;
  if (!readings.size) return;

  const keys = placeKeys(coordinates).filter((key) => key !== "frequency");
  const places = take(selection, ...keys), phi = keys.indexOf("phi");
  for (let at = phi; phi >= 0 && at < places.length; at += keys.length) places[at] = wrapDegrees(places[at]);
  const values = readingsOf(selection, [...readings.keys()]);
  // Readings of different groups have only their levels in common.
  const levels = (): Float64Array => values.map((part, at) => at % 2 ? 0 : Math.hypot(part, values[at + 1]));
  const pair = disagreeingRepeat(places, coordinates.has("group") ? levels() : values, rows.length);
  if (!pair) return;

  const [earlier, line] = pair.map((row) => lines[rows[row]]);
  throw new InputError(
    `Rows repeat the points of others, as this one does that of line ${earlier}, with readings that differ by ` +
      "more than noise or drift. They are not of one antenna at one frequency.",
    { file, line, remedy: "Tell them apart by a column `port` or `frequency_hz`, or keep one scan." },
  );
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
  const read = { frequency, angles, radius: isNear ? "near" : radius, values } as const;
  return coordinates.has("group") ? incoherentSet(read, true) : sphericalSet(read);
}

function onSphere(selection: Selection, where: Pick<SphericalReadings, "angles" | "radius">): FieldSet {
  const { table: { coordinates, readings, notes, fromSatEnv, hasPhase, isTotal }, frequency, file } = selection;
  const pair = [...TRANSVERSE, ["", "none"]].find((pair) => pair.some((key) => readings.has(key))) ?? TRANSVERSE[0];
  const spherical = pair === TRANSVERSE[0], circular = pair[0] === "rhcp", unnamed = !spherical && readings.size < 2;
  const apart = coordinates.has("group 1") &&
    take(selection, "group 0", "group 1").some((own, i, all) => own !== all[i ^ 1]);
  if (apart && !spherical) {
    throw new InputError(`Rows of ${pair.join(" and ")} at one point must share their phase_group.`, {
      file,
      remedy: "Give E_θ and E_φ, or the levels alone.",
    });
  }

  const values = readingsOf(selection, unnamed ? [...readings.keys(), "none"] : pair);
  const axes = spherical || unnamed ? "theta-phi" : "ludwig-3", isCircular = circular && !unnamed;
  const read = { ...where, frequency, values, components: { axes, circular: isCircular, unsure: isCircular } } as const;
  const set = hasPhase && !coordinates.has("group")
    ? sphericalSet({ ...read, ...fromSatEnv && SATENV })
    : incoherentSet(read, hasPhase);

  if (spherical && readings.size === 1) {
    const kept = readings.has("etheta") ? 0 : 1;
    notes.add(`No column holds ${pair[1 - kept]}, so the scan is taken to be of one polarisation.`);
    return { ...set, field: (interpretation) => onePolarisation(set.field(interpretation), kept) };
  }
  if (spherical || (hasPhase && !unnamed)) return set;

  const whole = isTotal && readings.has("");
  if (unnamed && !whole) notes.add("It has one reading in each direction, which is taken to be of one polarisation.");
  const components = whole ? "total" : unnamed ? "unnamed" : circular ? "circular" : "ludwig-3";
  return { ...set, field: (interpretation) => ({ ...set.field(interpretation), components }) };
}

/** Rows that each give the probe's angle χ from θ̂ towards φ̂, or at places from x towards y. */
function withTurnedProbe(selection: Selection): FieldSet {
  const { table: { coordinates, namesNear }, rows, frequency } = selection, chi = take(selection, "chi");
  const places = take(selection, "x", "y", "z"), polarisations = new Float64Array(places.length);
  const [angles, radii] = [take(selection, "theta", "phi"), take(selection, "r")];
  rows.forEach((_, i) => {
    const [outward, ...axes] = sphericalFrame(angles[2 * i], angles[2 * i + 1]);
    if (coordinates.has("theta")) places.set(scale(outward, radii[i] || 1), 3 * i);
    polarisations.set(turnedProbe(...axes, chi[i]), 3 * i);
  });

  const isBare = coordinates.has("theta") && !coordinates.has("r");
  const points = { ...gatherPositions(places, polarisations), ...isBare && { zone: "unstated", knownNear: namesNear } };
  return freeSet(points as Points, { frequency, values: readingsOf(selection, [""]) });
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
  const set = onSphere(selection, { angles, radius: Float64Array.from(rows, (_, i) => norm(vectorAt(places, i))) });
  return readings.size ? set : { ...set, field: (given) => ({ ...set.field(given), cartesian: true }) };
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
