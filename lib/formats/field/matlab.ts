import { InputError } from "../../common/errors.ts";
import { norm, unit, type Vector } from "../../common/vector.ts";
import { asSpherical } from "../../pattern/spherical.ts";
import type { NamedArray } from "../arrays/array.ts";
import { NumberList } from "../text_numbers.ts";
import type { FieldFile } from "./format.ts";
import { freeSet, nearPoints } from "./sets.ts";

/** A real matrix, row by row. */
interface Matrix {
  rows: number;
  columns: number;
  values: Float64Array;
}

/** Lower than the limit on text, since a small file can inflate to this. */
const MOST_ROWS = 5_000_000;

const LAYOUT = "Save dataCoords (2, x, y, z, two polarisations, a weight), dataMeas (Re and Im along each) and freq.";

/** The MATLAB files of the thesis's laboratory have a row of `dataCoords` and of `dataMeas` for each position. */
export function holdsLaboratoryScan(arrays: NamedArray[]): boolean {
  return arrays.some(({ name }) => name === "dataCoords" || name === "dataMeas");
}

export function laboratoryScan(arrays: NamedArray[], file: string): FieldFile {
  const refuse = (problem: string, remedy = LAYOUT): InputError => new InputError(problem, { file, remedy });
  const matrix = (name: string): Matrix | undefined => {
    const array = arrays.find((array) => array.name === name);
    if (!array) return undefined;
    const [rows = 1, columns = 1, ...more] = array.shape;
    if (array.kind !== "real" || more.length) throw refuse(`The variable ${name} is not a real matrix.`);
    if (rows > MOST_ROWS) {
      throw refuse(`The variable ${name} is past the limit of ${MOST_ROWS} rows.`, "Split the scan.");
    }
    return { rows, columns, values: array.load().re };
  };
  const [freq, coordinates, measured] = ["freq", "dataCoords", "dataMeas"].map(matrix);
  const [quantity, zone] = ["DataType", "ScanDistance"].map((name) =>
    arrays.find((array) => array.name === name)?.load().labels?.[0]?.slice(0, 4).toLowerCase()
  );
  if (!coordinates || !measured) throw refuse(`The file has no variable ${coordinates ? "dataMeas" : "dataCoords"}.`);
  const { rows, columns } = coordinates;
  if (coordinates.columns < 10 || measured.columns !== 4 || measured.rows !== rows) {
    throw refuse(
      `dataCoords is ${rows} × ${coordinates.columns} and dataMeas is ${measured.rows} × ${measured.columns}.`,
    );
  }
  if (quantity && quantity !== "e") throw refuse("DataType is not the electric field.");
  if (freq && !(freq.values.length === 1 && freq.values[0] > 0 && freq.values[0] < Infinity)) {
    throw refuse("freq is not one frequency in Hz.");
  }

  const positions = new NumberList(), polarisations = new NumberList(), values = new NumberList();
  for (let row = 0; row < rows; row++) {
    const readings = [0, 1, 2, 3].map((column) => measured.values[4 * row + column]);
    if (readings.some(Number.isNaN)) continue;
    const [place, first, second] = [1, 4, 7].map((start) =>
      [0, 1, 2].map((axis) => coordinates.values[columns * row + start + axis]) as unknown as Vector
    );
    if (
      coordinates.values[columns * row] !== 2 || ![first, second].every((vector) => Math.abs(norm(vector) - 1) < 0.01)
    ) {
      throw refuse(`Row ${row + 1} of dataCoords does not have two unit polarisations.`);
    }
    positions.append(zone === "far" ? unit(place) : place);
    polarisations.append([...unit(first), ...unit(second)]);
    values.append(readings);
  }
  const skipped = rows - values.length / 4, weights = coordinates.values.filter((_, at) => at % columns === 10);
  if (skipped === rows) throw refuse("The file holds no readings.");
  const notes = skipped ? [`Skipped ${skipped} row(s) with NaN readings.`] : [];
  if (weights.some((weight) => weight !== weights[0])) notes.push("The file's weights are not used.");

  const points = nearPoints(positions.array, polarisations.array);
  const set = freeSet(zone === "far" ? { ...points, zone } : points, {
    frequency: freq?.values[0],
    values: values.array,
  });
  const field: typeof set.field = (interpretation) => {
    const free = set.field(interpretation);
    return asSpherical(free) ?? free;
  };
  return { sets: [{ ...set, field }], notes };
}
