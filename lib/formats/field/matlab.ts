import { InputError } from "../../common/errors.ts";
import { norm, unit, type Vector } from "../../common/vector.ts";
import { asSpherical } from "../../pattern/spherical.ts";
import { NumberList } from "../text_numbers.ts";
import { type FieldFile, type FieldFormat } from "./format.ts";
import { readVariables } from "./matlab_variables.ts";
import { freeSet, nearPoints } from "./sets.ts";

/** Lower than the limit on text, since a small file can inflate to this. */
const MOST_ROWS = 5_000_000;

const LAYOUT = "Save dataCoords (2, x, y, z, two polarisations, a weight), dataMeas (Re and Im along each) and freq.";

/** The MATLAB files of the thesis's laboratory: a row of `dataCoords` and of `dataMeas` for each position. */
export const matlabScan: FieldFormat = {
  name: "MATLAB 5",
  matches: (opening) => /^MATLAB \d\.\d MAT-file/.test(opening[0] ?? ""),
  openEnded: true,
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const refuse = (problem: string, remedy = LAYOUT): InputError => new InputError(problem, { file, remedy });
  if (bytes["MATLAB ".length] !== "5".charCodeAt(0)) throw refuse("This MAT-file is HDF5.", "Save it with -v7.");
  const names = ["freq", "DataType", "ScanDistance", "dataCoords", "dataMeas"];
  const variables = readVariables(bytes, file, names, MOST_ROWS);
  const [freq, type, distance, coordinates, measured] = names.map((name) => variables.get(name));
  const [quantity, zone] = [type, distance].map((text) =>
    String.fromCharCode(...text?.values.subarray(0, 4) ?? []).toLowerCase()
  );
  if (!coordinates || !measured) throw refuse(`The file has no variable ${coordinates ? "dataMeas" : "dataCoords"}.`);
  const { rows } = coordinates;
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
    const readings = [0, 1, 2, 3].map((column) => measured.values[column * rows + row]);
    if (readings.some(Number.isNaN)) continue;
    const [place, first, second] = [1, 4, 7].map((start) =>
      [0, 1, 2].map((axis) => coordinates.values[(start + axis) * rows + row]) as unknown as Vector
    );
    if (coordinates.values[row] !== 2 || ![first, second].every((vector) => Math.abs(norm(vector) - 1) < 0.01)) {
      throw refuse(`Row ${row + 1} of dataCoords does not have two unit polarisations.`);
    }
    positions.append(zone === "far" ? unit(place) : place);
    polarisations.append([...unit(first), ...unit(second)]);
    values.append(readings);
  }
  const skipped = rows - values.length / 4, weights = coordinates.values.subarray(10 * rows, 11 * rows);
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
