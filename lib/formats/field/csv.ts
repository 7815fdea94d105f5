import { InputError } from "../../common/errors.ts";
import { type NamedColumn, sourceOf } from "./csv_given.ts";
import { alternating, byPolarisation } from "./csv_polarisation.ts";
import { noteAlikePorts, noteUnused, portsAndParameters } from "./csv_repeats.ts";
import { type Selection, setOfRows } from "./csv_sets.ts";
import { type FieldTable, readFieldTable, readRows, type TableOptions } from "./csv_table.ts";
import { tracesAsRows } from "./csv_traces.ts";
import { isFar, ISOTROPIC_VOLTS } from "./csv_levels.ts";
import { type FieldFile, peakOf } from "./format.ts";

export type { NamedColumn };

/** A parsed table. One without readings gives its points, with readings of zero. */
export type ParsedTable = FieldFile & { hasReadings: boolean };

/** Parses a table of the spherical or the any-geometry form; undefined if the file has no such header. */
export function parseCsv(bytes: Uint8Array, file: string, options: TableOptions = {}): ParsedTable | undefined {
  const traces = options.columns || options.grid ? undefined : tracesAsRows(bytes, file);
  if (traces) return parseColumns(traces, file, options);
  const table = readFieldTable(bytes, file, options);
  return table && setsOf(table, file);
}

/** As `parseCsv`, from columns of equal length. */
export function parseColumns(columns: NamedColumn[], file: string, options: TableOptions = {}): ParsedTable {
  return setsOf(readRows(sourceOf(columns), [], columns[0].values.length, file, options), file);
}

function setsOf(read: FieldTable, file: string): ParsedTable {
  const { coordinates, readings, notes } = read;
  // A column that is empty throughout was not measured.
  for (const [key, values] of readings) if (readings.size > 1 && values.every(Number.isNaN)) readings.delete(key);
  for (const key of ["r", "frequency", "time", "bx", "by", "bz"]) {
    if (coordinates.get(key)?.every(Number.isNaN)) coordinates.delete(key);
  }
  noteAlikePorts(read);
  noteNormalised(read);
  if (isFar(read.unit) && coordinates.delete("r")) {
    notes.add("Gain and EIRP are of the far field, so the radius is not used.");
  }

  let table = read.polarisations ? byPolarisation(read, file) : read;
  if (readings.size) table.ports = portsAndParameters(table);
  if (readings.has("") && coordinates.has("theta") && !read.polarisations && !read.isTotal) table = alternating(table);
  noteUnused(table);
  const chosen = selections(table, file), sets = chosen.map(setOfRows);
  return { sets, missing: unread(table, chosen), notes: [...notes], hasReadings: readings.size > 0 };
}

/** A gain whose peak is exactly 0 dB is a pattern that has been normalised. */
function noteNormalised(table: FieldTable): void {
  if (table.unit !== "gain" || !table.inPlainDecibels) return;
  const peak = Math.max(...[...table.readings.values()].map((values) => peakOf(values, 2)));
  if (Math.abs(peak / ISOTROPIC_VOLTS - 1) > 1e-9) return;
  table.unit = undefined;
  table.notes.add("Its gain peaks at exactly 0 dB, so it is taken as relative. If it is in dBi, say so in its name.");
}

/** The frequencies and ports that only skipped rows name. A blank label stands for any. */
function unread({ coordinates, ports, lines }: FieldTable, chosen: Selection[]): FieldFile["missing"] {
  if (chosen.reduce((sum, { rows }) => sum + rows.length, 0) === lines.length) return [];

  const read = new Uint8Array(lines.length);
  for (const { rows } of chosen) for (const row of rows) read[row] = 1;

  const named = new Map<string, Pick<Selection, "frequency" | "port">>();
  read.forEach((isRead, row) => {
    if (isRead) return;
    const frequency = coordinates.get("frequency")?.[row], port = ports?.names[ports.indexOf[row]];
    named.set(`${frequency} ${port}`, { ...frequency! > 0 && { frequency }, ...port && { port } });
  });
  return [...named.values()].filter(({ frequency, port }) =>
    !chosen.some((set) => set.frequency === (frequency ?? set.frequency) && set.port === (port ?? set.port))
  );
}

/** By rising frequency, and then by port in the file's order. Rows keep their order, which is that of measurement. */
function selections(table: FieldTable, file: string): Selection[] {
  const { ports } = table;
  const { groups, skipped } = groupRows(table, file);
  if (!groups.size) {
    throw new InputError("Every row has a missing or NaN reading.", { file, remedy: "Fill in the readings." });
  }
  if (skipped.length) {
    const rows = skipped.length === 1
      ? "1 row with a missing or NaN reading, on"
      : `${skipped.length} rows with missing or NaN readings, the first on`;
    table.notes.add(`Skipped ${rows} line ${skipped[0]}.`);
  }
  return [...groups].sort(([a], [b]) => a! - b!).flatMap(([frequency, byPort]) =>
    byPort.flatMap((rows, port) => ({ table, rows, frequency, port: ports?.names[port] || undefined, file }))
  );
}

/** The rows of each frequency and port, and the lines of those that lack a reading. */
function groupRows(
  table: FieldTable,
  file: string,
): { groups: Map<number | undefined, number[][]>; skipped: number[] } {
  const { ports, lines } = table, lacking = new Uint8Array(lines.length);
  for (const values of table.readings.values()) markMissing(values, lacking);
  checkPlaces(table, lacking, file);

  const groups = new Map<number | undefined, number[][]>(), skipped: number[] = [];
  const frequencies = table.coordinates.get("frequency");
  for (let start = 0, end; start < lines.length; start = end) {
    end = endOfRun(frequencies, start, lines.length);
    const byPort = groups.get(frequencies?.[start]) ?? [];
    for (let row = start; row < end; row++) {
      if (lacking[row]) skipped.push(lines[row]);
      else (byPort[ports ? ports.indexOf[row] : 0] ??= []).push(row);
    }
    if (byPort.length > 0) groups.set(frequencies?.[start], byPort);
  }
  return { groups, skipped };
}

/** The first row after `start` with another value. */
function endOfRun(values: Float64Array | undefined, start: number, rows: number): number {
  let end = values ? start + 1 : rows;
  while (end < rows && values![end] === values![start]) end++;
  return end;
}

function markMissing(readings: Float64Array, lacking: Uint8Array): void {
  for (let row = 0; row < lacking.length; row++) {
    if (Number.isNaN(readings[2 * row] + readings[2 * row + 1])) lacking[row] = 1;
  }
}

/** Refuses the first row that has its readings, and lacks a coordinate or its port. */
function checkPlaces({ coordinates, ports, lines }: FieldTable, lacking: Uint8Array, file: string): void {
  const faults = [...coordinates].map(([key, values]) => {
    const row = firstNotAbove(values, key === "r" || key === "frequency" ? 0 : -Infinity, lacking);
    const name = key.replace(/ \d$/, "").replace("group", "phase_group");
    const problem = `The row's ${name} is ${Number.isNaN(values[row]) ? "missing or NaN" : "not positive"}.`;
    return { row, problem, remedy: "Correct it, or remove the row." };
  });
  if (ports && ports.names.length > 1 && ports.names.includes("")) {
    const row = ports.indexOf.findIndex((port, row) => !lacking[row] && !ports.names[port]);
    faults.push({ row, problem: "The row's port is missing.", remedy: "Name the port in every row." });
  }

  const [first] = faults.filter(({ row }) => row >= 0).sort((a, b) => a.row - b.row);
  if (first) throw new InputError(first.problem, { file, line: lines[first.row], remedy: first.remedy });
}

function firstNotAbove(values: Float64Array, bound: number, passed: Uint8Array): number {
  for (let row = 0; row < values.length; row++) if (!(values[row] > bound) && !passed[row]) return row;
  return -1;
}
