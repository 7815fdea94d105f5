/** Fields as arrays: the columns that their table would have, folded along frequency, port and position. */
import { InputError } from "../../common/errors.ts";
import { checkArrayBytes, heldArray, type NamedArray, sizeOf, strided, textEntries } from "../arrays/array.ts";
import { encodeArrays } from "../arrays/write.ts";
import { frequenciesOf, portsOf } from "./choose.ts";
import type { NamedColumn } from "./csv.ts";
import { identifyColumn } from "./csv_columns.ts";
import { columnsOf, csvWriter } from "./csv_write.ts";
import { type BinaryWriter, short, type WrittenField } from "./writer.ts";

/** What tells one frequency and port from another. */
interface Labelled {
  frequency?: number;
  port?: string;
}

/** A dimension: its name, its length, and the array that gives its values, if any does. */
interface Axis {
  name: string;
  length: number;
  array?: NamedArray;
}

export const arraysWriter: BinaryWriter = {
  namesPorts: "all",
  holdsPhaseGroups: true,
  check: (points, file) => csvWriter.check(points, file),
  bytes(fields, file, { keepLabels }) {
    checkArrayBytes(fields.reduce((sum, { values }) => sum + values.byteLength, 0), file);
    return encodeArrays(file, arraysOf(fields, keepLabels ? fields[0].missing ?? [] : [], file));
  },
};

/** The dimensions of frequency and port, and for each place along them the index of its set, or −1. */
export function bandAxes(sets: Labelled[]): { axes: Axis[]; setAt: number[] } {
  const frequencies = frequenciesOf(sets).sort((a, b) => a - b), ports = portsOf(sets);
  const axes = [
    frequencies.length ? axisOf("frequency_hz", frequencies) : { name: "frequency_hz", length: 1 },
    ports.length ? axisOf("port", ports) : { name: "port", length: 1 },
  ];

  const setAt: number[] = Array(axes[0].length * axes[1].length).fill(-1);
  sets.forEach(({ frequency, port }, i) => {
    const [row, column] = [frequencies.indexOf(frequency!), ports.indexOf(port!)].map((index) => Math.max(0, index));
    setAt[row * axes[1].length + column] = i;
  });
  return { axes, setAt };
}

/** The arrays that name these dimensions and give their values. */
export function axisArrays(axes: Axis[]): NamedArray[] {
  const names = heldArray("dimensions", [axes.length], textEntries(axes.map(({ name }) => name)));
  return [names, ...axes.flatMap(({ array }) => array ?? [])];
}

function axisOf(name: string, values: number[] | string[]): Axis {
  const entries = typeof values[0] === "string"
    ? textEntries(values as string[])
    : { re: Float64Array.from(values as number[]) };
  return { name, length: values.length, array: { ...heldArray(name, [values.length], entries), dimensions: [name] } };
}

function arraysOf(fields: WrittenField[], missing: Labelled[], file: string): NamedArray[] {
  const hasTimes = fields.every(({ times }) => times);
  const tables = fields.map((field) => columnsOf(hasTimes ? field : { ...field, times: undefined }, file));
  const [first] = tables;
  if (new Set(tables.map((table) => `${table.map(({ name }) => name)}`)).size > 1) {
    throw new InputError("The fields need different arrays.", { file, remedy: "Write one frequency a file." });
  }
  const blank = first.map((column) => isReading(column) ? { ...column, values: column.values.map(() => NaN) } : column);
  tables.push(...missing.map(() => blank));

  const sets = [...fields, ...missing], { axes, setAt } = bandAxes(sets);
  const isBlock = setAt.length === sets.length && !setAt.includes(-1) &&
    tables.every(([{ values }]) => values.length === first[0].values.length);
  return isBlock ? folded(setAt.map((i) => tables[i]), axes) : listed(tables, sets);
}

/** Sets with as many rows each. What they share is written once. */
function folded(tables: NamedColumn[][], band: Axis[]): NamedArray[] {
  const shared = tables[0].filter((column, c) =>
    !isReading(column) && tables.every((table) => table[c].values.every((value, row) => value === column.values[row]))
  );
  const places = gridAxes(shared) ?? [{ name: "point", length: tables[0][0].values.length }];
  const axes = [...band, ...places];

  const once = shared.filter(({ name }) => !places.some((axis) => axis.name === name)).flatMap((column) => {
    // A sphere's radius differs from point to point by its rounding.
    const { name, values } = column, isConstant = values.every((value) => Math.abs(value / values[0] - 1) < 1e-13);
    if (name === "r_m" && isConstant) return heldArray(name, [], { re: Float64Array.of(Number(short(values[0]))) });
    return joined([[column]], places);
  });
  const own = tables.map((table) => table.filter((_, c) => !shared.includes(tables[0][c])));
  return [...axisArrays(axes), ...once, ...joined(own, axes)];
}

/** Any other sets, one row after another. */
function listed(tables: NamedColumn[][], sets: Labelled[]): NamedArray[] {
  const ports = portsOf(sets);
  const labelled = tables.map((table, i) => {
    const { frequency, port } = sets[i], filled = (value: number): Float64Array => table[0].values.map(() => value);
    return [
      ...frequenciesOf(sets).length ? [{ name: "frequency_hz", values: filled(frequency ?? NaN) }] : [],
      ...ports.length ? [{ name: "port", values: filled(ports.indexOf(port!)), labels: ports }] : [],
      ...table,
    ];
  });
  const axes = [{ name: "point", length: tables.reduce((sum, [{ values }]) => sum + values.length, 0) }];
  return [...axisArrays(axes), ...joined(labelled, axes)];
}

/** θ and φ as two dimensions, if the rows are a loop over one inside a loop over the other. */
function gridAxes(columns: NamedColumn[]): Axis[] | undefined {
  const angles = columns.filter(({ name }) => name === "theta_deg" || name === "phi_deg");
  if (angles.length < 2) return undefined;

  for (const loops of [angles, angles.toReversed()]) {
    const [outer, inner] = loops.map(({ values }) => values);
    const run = Math.max(0, outer.findIndex((value) => value !== outer[0])) || outer.length;
    const isGrid = outer.length % run === 0 &&
      outer.every((value, row) => value === outer[row - row % run] && inner[row] === inner[row % run]);
    if (!isGrid || (run === 1 && inner.some((value) => value !== inner[0]))) continue;
    const values = [strided(outer, [outer.length / run], [run]), inner.subarray(0, run)];
    return loops.map(({ name }, i) => axisOf(name, [...values[i]]));
  }
}

/** An array for each column, of the tables' rows one after another. Real and imaginary parts make one. */
function joined(tables: NamedColumn[][], axes: Axis[]): NamedArray[] {
  const shape = axes.map(({ length }) => length), dimensions = axes.map(({ name }) => name);
  const whole = (c: number): Float64Array => {
    const values = new Float64Array(sizeOf(shape));
    tables.reduce((at, table) => (values.set(table[c].values, at), at + table[c].values.length), 0);
    return values;
  };

  return tables[0].flatMap(({ name, labels }, c): NamedArray[] => {
    const [, stem, part] = /^(?:(.+)_)?(re|im)$/.exec(name) ?? [];
    if (part === "im") return [];
    const load = (): ReturnType<NamedArray["load"]> => ({ re: whole(c), im: part ? whole(c + 1) : undefined, labels });
    const kind = part ? "complex" : labels ? "text" : "real";
    return [{ name: part ? stem ?? "e" : name, shape, dimensions, kind, load }];
  });
}

function isReading({ name }: NamedColumn): boolean {
  return identifyColumn(name)?.key.includes(".") ?? false;
}
