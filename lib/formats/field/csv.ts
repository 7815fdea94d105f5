import { InputError } from "../../common/errors.ts";
import { norm, vectorAt } from "../../common/vector.ts";
import { directionAngles, type Field } from "../../pattern/field.ts";
import { type FieldTable, NAME_THE_COLUMNS, readFieldTable } from "./csv_table.ts";
import type { FieldFile, FieldSet } from "./format.ts";
import { gatherPositions } from "./positions.ts";
import { freeSet, sphericalSet, takeColumns } from "./sets.ts";

/** The rows of one frequency and port. */
interface Selection {
  table: FieldTable;
  rows: number[];
  frequency?: number;
  port?: string;
  file: string;
}

/**
 * Parses a table of the spherical or the any-geometry form; undefined if the file has no such header.
 * Without `withReadings` it gives the points alone, with readings of zero.
 */
export function parseCsv(
  bytes: Uint8Array,
  file: string,
  withReadings: boolean,
): (FieldFile & { hasReadings: boolean }) | undefined {
  const table = readFieldTable(bytes, file, withReadings);
  if (!table) return undefined;
  const { coordinates, readings, notes } = table;
  // A column that is empty throughout was not measured.
  for (const [key, values] of readings) if (readings.size > 1 && values.every(Number.isNaN)) readings.delete(key);
  for (const key of ["r", "frequency", "time", "bx", "by", "bz"]) {
    if (coordinates.get(key)?.every(Number.isNaN)) coordinates.delete(key);
  }
  const sets = selections(table, file).map((selection) =>
    withPortAndTimes(coordinates.has("theta") ? onSphere(selection) : anywhere(selection), selection)
  );
  return { sets, notes, hasReadings: readings.size > 0 };
}

function withPortAndTimes(set: FieldSet, selection: Selection): FieldSet {
  if (!selection.table.coordinates.has("time")) return { ...set, port: selection.port };
  const timeOfRow = take(selection, "time");
  return {
    ...set,
    port: selection.port,
    field(interpretation): Field {
      const field = set.field(interpretation), perRow = field.positionOf.length / timeOfRow.length;
      return { ...field, times: Float64Array.from(field.positionOf, (_, i) => timeOfRow[Math.floor(i / perRow)]) };
    },
  };
}

/** By rising frequency, and then by port in the file's order. Rows keep their order, which is that of measurement. */
function selections(table: FieldTable, file: string): Selection[] {
  const { ports } = table;
  const groups = new Map<number | undefined, number[][]>(), skipped: number[] = [];
  const readings = [...table.readings.values()], coordinates = [...table.coordinates];
  const frequencies = table.coordinates.get("frequency");
  table.lines.forEach((line, row) => {
    if (readings.some((values) => Number.isNaN(values[2 * row] + values[2 * row + 1]))) return void skipped.push(line);
    for (const [key, values] of coordinates) {
      if (Number.isNaN(values[row]) || ((key === "r" || key === "frequency") && values[row] <= 0)) {
        const problem = `The row's ${key} is ${Number.isNaN(values[row]) ? "missing or NaN" : "not positive"}.`;
        throw new InputError(problem, { file, line, remedy: "Correct it, or remove the row." });
      }
    }
    const frequency = frequencies?.[row], port = ports?.indexOf[row] ?? 0;
    if (ports && ports.names.length > 1 && !ports.names[port]) {
      throw new InputError("The row's port is missing.", { file, line, remedy: "Name the port in every row." });
    }
    if (!groups.has(frequency)) groups.set(frequency, []);
    (groups.get(frequency)![port] ??= []).push(row);
  });
  if (!groups.size) {
    throw new InputError("Every row has a missing or NaN reading.", { file, remedy: "Fill in the readings." });
  }
  if (skipped.length) {
    const rows = skipped.length === 1
      ? "1 row with a missing or NaN reading, on"
      : `${skipped.length} rows with missing or NaN readings, the first on`;
    table.notes.push(`Skipped ${rows} line ${skipped[0]}.`);
  }
  return [...groups].sort(([a], [b]) => a! - b!).flatMap(([frequency, byPort]) =>
    byPort.flatMap((rows, port) => ({ table, rows, frequency, port: ports?.names[port] || undefined, file }))
  );
}

/** Columns side by side, `width` numbers a row from each. An absent column gives zeros. */
function interleave(rows: number[], columns: (Float64Array | undefined)[], width = 1): Float64Array {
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

function onSphere(selection: Selection): FieldSet {
  const { table: { coordinates, readings, notes }, rows, frequency, file } = selection;
  const pair = [["co", "cx"], ["rhcp", "lhcp"]].find((pair) => pair.some((key) => readings.has(key)));
  if (pair && readings.size < 2) {
    throw new InputError(`The table needs both ${pair.join(" and ")}.`, { file, remedy: NAME_THE_COLUMNS });
  }
  const set = sphericalSet({
    frequency,
    angles: take(selection, "theta", "phi"),
    radius: coordinates.has("r") ? take(selection, "r") : "unstated",
    values: interleave(rows, (pair ?? ["etheta", "ephi"]).map((key) => readings.get(key)), 2),
    components: pair && { axes: "ludwig-3", circular: pair[0] === "rhcp" },
  });
  if (readings.size !== 1) return set;
  const kept = readings.has("etheta") ? 0 : 1;
  const note = `No column holds ${["ephi", "etheta"][kept]}, so the scan is taken to be of one polarisation.`;
  if (!notes.includes(note)) notes.push(note);
  return {
    ...set,
    field: (interpretation) => onePolarisation(set.field(interpretation), kept),
  };
}

function onePolarisation({ zone, positions, polarisations, values }: Field, kept: number): Field {
  return {
    zone,
    positions,
    positionOf: new Uint32Array(positions.length / 3).map((_, i) => i),
    polarisations: takeColumns(polarisations, 6, 3 * kept, 3),
    values: takeColumns(values, 4, 2 * kept, 2),
  };
}

function anywhere(selection: Selection): FieldSet {
  const { table: { coordinates, readings }, rows, frequency, file } = selection;
  const places = take(selection, "x", "y", "z");
  if (!coordinates.has("ux")) {
    if (readings.size) {
      throw new InputError("The header has no column for ux, uy, uz.", { file, remedy: NAME_THE_COLUMNS });
    }
    // Bare places are read with both polarisations.
    const angles = new Float64Array(2 * rows.length);
    rows.forEach((_, i) => angles.set(directionAngles(vectorAt(places, i)), 2 * i));
    const radius = Float64Array.from(rows, (_, i) => norm(vectorAt(places, i)));
    return sphericalSet({ frequency, angles, radius, values: new Float64Array(4 * rows.length) });
  }
  const points = gatherPositions(places, unitVectors(selection, "u"));
  if (coordinates.has("bx")) points.boresights = unitVectors(selection, "b");
  return freeSet(points, { frequency, values: interleave(rows, [readings.get("")], 2) });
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
