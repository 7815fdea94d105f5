/** Arrays with their axes beside them, as the table that they stand for: a row for each entry of the readings. */
import { type Entries, type NamedArray, rearranged, sizeOf, strided, stridesOf, textsOf } from "../arrays/array.ts";
import { quote, quoteAll } from "../text.ts";
import { isReading, leafOf, type Refuse, refuser, type Role, rolesOf } from "./arrays_names.ts";
import type { NamedColumn, ParsedTable } from "./csv.ts";
import { gridColumns } from "./csv_layout.ts";
import { checkReadings } from "./format.ts";
import { type OpenOptions, tableOf } from "./from_columns.ts";
import { holdsLaboratoryScan, laboratoryScan } from "./matlab.ts";

/** The dimensions of the readings. */
interface Frame {
  shape: number[];
  /** The array that each runs along, or another name, where the file says. */
  axes: (string | undefined)[];
}

export function parseArrays(arrays: NamedArray[], file: string, options: OpenOptions): ParsedTable {
  const isTold = [options.arrays, options.columns, options.grid, options.parameter].some(Boolean);
  if (!isTold && holdsLaboratoryScan(arrays)) return { ...laboratoryScan(arrays, file), hasReadings: true };

  const refuse = refuser(arrays, file);
  const { roles, unused } = rolesOf(arrays, options, refuse);
  const readings = roles.filter(isReading);
  if (!(options.pointsOnly ? roles : readings).length) throw refuse("No array's name says that it holds the readings.");

  const { array: main } = (readings.length ? readings : roles)
    .reduce((a, b) => sizeOf(b.array.shape) > sizeOf(a.array.shape) ? b : a);
  const { shape } = main, frame = { shape, axes: axesOf(main, arrays) };
  const other = readings.find(({ array }) => `${squeezed(array.shape)}` !== `${squeezed(shape)}`);
  if (other) throw refuse(`${quote(main.name)} and ${quote(other.array.name)} differ in size.`);
  checkReadings(sizeOf(shape) * Math.max(1, new Set(readings.map(({ key }) => key.split(".")[0])).size), file);

  const placed = roles.map((role) => ({ ...role, strides: stridesIn(frame, role, main, refuse) }));
  const isRun = (dimension: number): boolean =>
    placed.some((role) => !isReading(role) && role.key !== "reflection" && role.strides[dimension] > 0);
  const bare = shape.map((length, dimension) => isRun(dimension) ? 1 : length);
  const grid = options.grid ?? [];
  if (sizeOf(bare) > 1 && grid.every(({ from, to = from }) => from === to)) {
    throw refuse(
      `No array's name says what runs along dimension ${bare.findIndex((length) => length > 1) + 1} of ${
        quote(main.name)
      }.`,
      'as in "ang=theta_deg,f=frequency_ghz", or "data=etheta+ephi" for layers. The option `grid` gives an axis that has no array',
    );
  }

  const bareStrides = stridesOf(bare).map((stride, dimension) => bare[dimension] > 1 ? stride : 0);
  const columns: NamedColumn[] = gridColumns(grid, sizeOf(bare), file)
    .map((values, i) => ({ name: grid[i].name, values: strided(values, shape, bareStrides) }));
  let reflection: Entries | undefined;
  for (const { array, column, key, strides } of placed) {
    const entries = rearranged(array.load(), shape, strides), { re, im, labels } = entries;
    if (key === "reflection") reflection = entries;
    else if (im) columns.push({ name: `${column}_re`, values: re }, { name: `${column}_im`, values: im });
    else columns.push({ name: column, values: re, labels });
  }

  const table = tableOf(columns, file, { ...options, remedy: refuse("").remedy, reflection });
  if (unused.length) table.notes.push(`These arrays are not used: ${quoteAll(unused)}.`);
  return table;
}

/** HDF5 has its own way to name a dimension, and a file that was written here lists them in an array. */
function axesOf(main: NamedArray, arrays: NamedArray[]): Frame["axes"] {
  const list = arrays.find(({ name, kind, shape }) =>
    name === "dimensions" && kind === "text" && sizeOf(shape) === main.shape.length
  );
  return list ? textsOf(list.load()) : main.dimensions ?? [];
}

function squeezed(shape: number[]): number[] {
  return shape.filter((length) => length !== 1);
}

/** The step in an array along each dimension of the readings: zero along those over which it is repeated. */
function stridesIn({ shape, axes }: Frame, { array, along, column }: Role, main: NamedArray, refuse: Refuse): number[] {
  const own = squeezed(array.shape);
  let ways = waysToFit(own, shape);

  const named = along ?? axes.findIndex((axis) => axis === array.name || axis === leafOf(array));
  if (own.length === 1 && named >= 0) ways = ways.filter(([dimension]) => dimension === named);
  // Frequency and port come first in a file that was written here, and all else runs along the positions.
  else if (`${axes.slice(0, 2)}` === "frequency_hz,port") ways = ways.slice(-1);

  if (!ways.length) {
    const size = ({ name, shape }: NamedArray): string => `${quote(name)}, which is ${shape.join(" × ")}`;
    throw refuse(`${size(array)}, does not fit ${named >= 0 ? `dimension ${named + 1} of ` : ""}${size(main)}.`);
  }
  if (ways.length > 1) {
    throw refuse(
      `${quote(main.name)} has several dimensions of the same length, so it is not clear which ${
        quote(array.name)
      } runs along.`,
      `with the dimension of each such axis after @, as in "${array.name}=${column}@${ways[0][0] + 1}"`,
    );
  }

  const strides = stridesOf(own);
  return shape.map((_, dimension) => strides[ways[0].indexOf(dimension)] ?? 0);
}

/** Each choice of dimensions of `shape`, from `first` on and in order, that have these lengths. */
function waysToFit([length, ...rest]: number[], shape: number[], first = 0): number[][] {
  if (length === undefined) return [[]];
  return shape.flatMap((own, dimension) =>
    dimension >= first && own === length ? waysToFit(rest, shape, dimension + 1).map((way) => [dimension, ...way]) : []
  );
}
