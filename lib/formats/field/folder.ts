/** A folder of Touchstone files, one for each position, as the table that they stand for. */
import type { RunOptions } from "../../common/run.ts";
import { type Entries, strided, textEntries } from "../arrays/array.ts";
import { parameterName } from "../touchstone/network.ts";
import type { NamedColumn } from "./csv.ts";
import { gridColumns } from "./csv_layout.ts";
import { listed, listFolder, type Member } from "./folder_files.ts";
import { numberInName, type Slot } from "./folder_names.ts";
import { checkMeasured, commonFrequencies, readSweeps, type Wanted, wantedBy } from "./folder_sweeps.ts";
import { type OpenOptions, tableOf } from "./from_columns.ts";
import type { ParsedFile } from "./parse.ts";

const REMEDY = "Check the fields of the option `names`. Give what is the same for all files with the option `grid`.";

/** No file holds a NaN, so a row with one lacks its other polarisation. */
const UNPAIRED = "The file of the other polarisation is left out there too.";

export async function parseFolder(folder: string, options: OpenOptions & RunOptions): Promise<ParsedFile> {
  const wanted = wantedBy(options.parameter ?? "S21");
  const { slots, members, notes } = await listFolder(folder, options.names);
  const sweeps = await readSweeps(folder, members, wanted, options);
  const frequencies = commonFrequencies(sweeps, folder);
  checkMeasured(sweeps, wanted, folder);

  const open = sweeps.filter(({ endsLine }) => !endsLine).map(({ name }) => name);
  if (open.length > 0 && 2 * open.length < sweeps.length) {
    notes.push(`Unlike the others, no line break ends ${listed(open)}: check that nothing was cut off.`);
  }

  // There is a row for each file, frequency and port. Components share a row.
  const ports = wanted[0].component ? wanted.slice(0, 1) : wanted;
  const components = wanted[0].component ? wanted : wanted.slice(0, 1);
  const shape = [members.length, frequencies.length, ports.length];

  const { grid = [] } = options;
  const gridded = gridColumns(grid, members.length, folder).map((values, i) => ({ name: grid[i].name, values }));
  const columns: NamedColumn[] = [
    { name: "frequency_hz", values: strided(frequencies, shape, [0, 1, 0]) },
    ...[...namedColumns(slots, members), ...gridded]
      .map((column) => ({ ...column, values: strided(column.values, shape, [1, 0, 0]) })),
    ...portColumn(slots, members, ports, shape),
    ...components.flatMap(({ component }, k) => {
      const { re, im } = inRows(sweeps.map(({ readings }) => readings.slice(k)), shape);
      const prefix = component ? `${component}_` : "";
      return [{ name: `${prefix}re`, values: re }, { name: `${prefix}im`, values: im }];
    }),
  ];

  const isTransmission = wanted.every(({ to, from }) => to !== from);
  const hasReflection = isTransmission && components.every(({ from }) => from === wanted[0].from);
  const reflection = hasReflection ? inRows(sweeps.map(({ reflections }) => reflections), shape) : undefined;

  const table = tableOf(columns, folder, { ...options, remedy: REMEDY, reflection });
  notes.push(...table.notes.map((note) => /missing or NaN/.test(note) ? UNPAIRED : note));
  return { ...table, notes, format: "Touchstone folder" };
}

/** What the names say, but for the port, with a row for each file. */
function namedColumns(slots: Slot[], members: Member[]): NamedColumn[] {
  return slots.flatMap(({ name, key, isNumber }, i): NamedColumn[] => {
    if (!key || key === "port") return [];
    const texts = members.map(({ texts }) => texts[i]);
    if (isNumber) return [{ name, values: Float64Array.from(texts, numberInName) }];

    const { re, labels } = textEntries(texts);
    return [{ name, values: re, labels }];
  });
}

/** A port is named by its file, by its parameter if there are several, or by both. None if neither names it. */
function portColumn(slots: Slot[], members: Member[], ports: Wanted[], shape: number[]): NamedColumn[] {
  const slot = slots.findIndex(({ key }) => key === "port");
  const parameters = ports.map(({ to, from }) => ports.length > 1 && parameterName(to, from));
  const names = members.flatMap(({ texts }) => parameters.map((own) => [texts[slot], own].filter(Boolean).join(", ")));

  const { re, labels } = textEntries(names);
  return names[0] ? [{ name: "port", values: strided(re, shape, [ports.length, 0, 1]), labels }] : [];
}

/** From the band of each file and port, to the order of the rows. */
function inRows(files: Float64Array[][], [, frequencies, ports]: number[]): Required<Pick<Entries, "re" | "im">> {
  const re = new Float64Array(files.length * frequencies * ports), im = re.slice();
  let row = 0;
  for (const bands of files) {
    for (let i = 0; i < frequencies; i++) {
      for (let port = 0; port < ports; port++, row++) {
        re[row] = bands[port][2 * i];
        im[row] = bands[port][2 * i + 1];
      }
    }
  }
  return { re, im };
}
