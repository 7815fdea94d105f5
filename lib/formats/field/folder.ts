/** A folder of Touchstone files, one for each position, as the table that they stand for. */
import { join } from "node:path";
import { InputError } from "../../common/errors.ts";
import { formatFrequency } from "../../common/frequency.ts";
import { checkpoint, type RunOptions } from "../../common/run.ts";
import { counted } from "../../common/wording.ts";
import { strided, textEntries } from "../arrays/array.ts";
import { quote } from "../text.ts";
import { EXPORT_AGAIN } from "../text_numbers.ts";
import { parameterName, parameterOf, parseParameter } from "../touchstone/network.ts";
import { parseTouchstone, readTouchstoneBytes } from "../touchstone/read.ts";
import type { NamedColumn } from "./csv.ts";
import { identifyColumn } from "./csv_columns.ts";
import { gridColumns } from "./csv_layout.ts";
import { listed, listFolder, type Member } from "./folder_files.ts";
import { numberInName } from "./folder_names.ts";
import { checkReadings } from "./format.ts";
import { NOT_MEASURED, type OpenOptions, tableOf } from "./from_columns.ts";
import type { ParsedFile } from "./parse.ts";

/** A parameter that is read. It is one `component` of the field, or else a reading by itself. */
interface Wanted {
  to: number;
  from: number;
  component?: string;
}

/** What is kept of one file. */
interface Sweep {
  name: string;
  frequencies: number[];
  /** Of the ports that are read, in Ω. */
  references: string;
  /** For each wanted parameter S_ij, its values over the band, and those of S_jj. */
  readings: Float64Array[];
  reflections: Float64Array[];
  endsLine: boolean;
}

/** Relatively: files of one sweep differ only in how they round. */
const FREQUENCY_TOLERANCE = 1e-6;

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

  // A row for each file, frequency and, if several parameters are ports, each of those.
  const arePorts = wanted.length > 1 && !wanted[0].component;
  const shape = [members.length, frequencies.length, arePorts ? wanted.length : 1];
  const byFile = (values: Float64Array): Float64Array => strided(values, shape, [1, 0, 0]);
  const columns: NamedColumn[] = [{ name: "frequency_hz", values: strided(frequencies, shape, [0, 1, 0]) }];

  for (const [i, { name, key, isNumber }] of slots.entries()) {
    if (!key || key === "port") continue;
    const texts = members.map(({ texts }) => texts[i]);
    const { re, labels } = isNumber
      ? { re: Float64Array.from(texts, numberInName), labels: undefined }
      : textEntries(texts);
    columns.push({ name, values: byFile(re), labels });
  }
  const grid = options.grid ?? [];
  gridColumns(grid, members.length, folder).forEach((own, i) =>
    columns.push({ name: grid[i].name, values: byFile(own) })
  );

  const portSlot = slots.findIndex(({ key }) => key === "port");
  const ports = textEntries(members.flatMap(({ texts }) =>
    wanted.slice(0, shape[2])
      .map(({ to, from }) => [texts[portSlot], arePorts && parameterName(to, from)].filter(Boolean).join(", "))
  ));
  const portOfRow = strided(ports.re, shape, [shape[2], 0, 1]);
  if (ports.labels![0]) columns.push({ name: "port", values: portOfRow, labels: ports.labels });

  const parts = (of: "readings" | "reflections", first: number): Float64Array[] =>
    [0, 1].map((part) => {
      const values = new Float64Array(portOfRow.length);
      let row = 0;
      for (const sweep of sweeps) {
        for (let at = part; at < 2 * shape[1]; at += 2) {
          for (let k = 0; k < shape[2]; k++) values[row++] = sweep[of][first + k][at];
        }
      }
      return values;
    });
  for (const [k, { component }] of wanted.slice(0, arePorts ? 1 : undefined).entries()) {
    const [re, im] = parts("readings", k), prefix = component ? `${component}_` : "";
    columns.push({ name: `${prefix}re`, values: re }, { name: `${prefix}im`, values: im });
  }

  const [re, im] = parts("reflections", 0);
  const hasReflection = wanted.every(({ to, from }) => to !== from && (arePorts || from === wanted[0].from));
  const remedy = "Check the fields of the option `names`. Give what is the same for all files with the option `grid`.";
  const reflection = hasReflection ? { re, im } : undefined;
  const table = tableOf(columns, folder, { ...options, remedy, reflection });
  // No file holds a NaN, so a row with one lacks its other polarisation.
  const unpaired = "The file of the other polarisation is left out there too.";
  notes.push(...table.notes.map((note) => /missing or NaN/.test(note) ? unpaired : note));
  return { ...table, notes, format: "Touchstone folder" };
}

function wantedBy(list: string): Wanted[] {
  const wanted = list.split(",").map((item) => {
    const [name, component] = item.split("=").map((word) => word.trim()).reverse();
    const [to, from] = parseParameter(name);
    return { to, from, component };
  });

  const isComponent = ({ component }: Wanted): boolean =>
    /^\w+\.re$/.test(identifyColumn(`${component}_re`)?.key ?? "");
  const isDistinct = new Set(wanted.map(({ to, from }) => parameterName(to, from))).size === wanted.length;
  if (isDistinct && (wanted.every(isComponent) || wanted.every(({ component }) => !component))) return wanted;
  throw new InputError(`The option \`parameter\`, ${quote(list)}, is not understood.`, {
    remedy: "Give one such as S21, one for each port such as S31,S32, or components such as etheta=S21,ephi=S31.",
  });
}

async function readSweeps(folder: string, members: Member[], wanted: Wanted[], run: RunOptions): Promise<Sweep[]> {
  const sweeps: Sweep[] = [], faults: [name: string, error: InputError][] = [];
  let readings = 0;
  for (const [i, { name }] of members.entries()) {
    checkpoint(run, "Reading the folder", i / members.length);
    try {
      sweeps.push(await readSweep(join(folder, name), name, wanted));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // If the first few are all at fault, so is the choice of folder or parameter.
      if (faults.push([name, error]) > 3 && !sweeps.length) throw faults[0][1];
      continue;
    }
    checkReadings(readings += wanted.length * sweeps.at(-1)!.frequencies.length, folder);
  }
  if (!faults.length) return sweeps;

  const [[, first], ...others] = faults;
  const more = others.length ? ` Nor can these be read: ${listed(others.map(([name]) => name))}.` : "";
  throw new InputError(first.problem + more, first);
}

async function readSweep(path: string, name: string, wanted: Wanted[]): Promise<Sweep> {
  const bytes = await readTouchstoneBytes(path);
  const network = parseTouchstone(bytes, path);
  return {
    name,
    frequencies: network.frequencies,
    readings: wanted.map(({ to, from }) => parameterOf(network, to, from)),
    reflections: wanted.map(({ from }) => parameterOf(network, from, from)),
    references: [...new Set(wanted.flatMap(({ to, from }) => [from, to]))].map((port) => network.references[port - 1])
      .join(" and "),
    endsLine: bytes.subarray(-2).some((byte) => byte === 10 || byte === 13),
  };
}

/** Refuses the files whose frequencies or impedances are not those of the most. */
function commonFrequencies(sweeps: Sweep[], folder: string): number[] {
  const sameBand = (a: number[], b: number[]): boolean =>
    a.length === b.length && a.every((frequency, i) => Math.abs(frequency - b[i]) <= FREQUENCY_TOLERANCE * frequency);
  const kinds: Sweep[][] = [];
  for (const sweep of sweeps) {
    const kind = kinds.find(([own]) =>
      own.references === sweep.references && sameBand(own.frequencies, sweep.frequencies)
    );
    if (kind) kind.push(sweep);
    else kinds.push([sweep]);
  }

  // Of two that are as common, the shorter is more likely the one that was cut off.
  const [[usual], ...others] = kinds.sort((a, b) =>
    b.length - a.length || b[0].frequencies.length - a[0].frequencies.length
  );
  if (!others.length) return usual.frequencies;

  const [odd, ...more] = others.flat();
  const differing = odd.frequencies.findIndex((frequency, i) =>
    !sameBand([frequency], usual.frequencies.slice(i, i + 1))
  );
  const describe = ({ frequencies, references }: Sweep): string => {
    const [first, last] = [frequencies[0], frequencies.at(-1)!].map((end) => formatFrequency(end));
    if (odd.references !== usual.references) return `ports of ${references} Ω`;
    if (odd.frequencies.length === usual.frequencies.length && differing > 0) {
      return `${formatFrequency(frequencies[differing])} as frequency ${differing + 1}`;
    }
    return `${counted(frequencies.length, "frequency", "frequencies")} from ${first} to ${last}`;
  };
  const rest = more.length ? ` These differ too: ${listed(more.map(({ name }) => name))}.` : "";
  throw new InputError(`It has ${describe(odd)}, but ${listed([usual.name])} has ${describe(usual)}.${rest}`, {
    file: join(folder, odd.name),
    remedy: differing < 0 && odd.references === usual.references
      ? EXPORT_AGAIN
      : "Measure it again with the settings of the others, or move it out of the folder.",
  });
}

function checkMeasured(sweeps: Sweep[], wanted: Wanted[], folder: string): void {
  const isMeasured = (k: number): boolean =>
    sweeps.some(({ readings }) => readings[k].some((part) => Math.abs(part) > NOT_MEASURED));
  // One of two components may be absent from a field.
  const absent = wanted.filter((_, k) => !isMeasured(k));
  if (absent.length < (wanted[0].component ? wanted.length : 1)) return;

  throw new InputError(`${parameterName(absent[0].to, absent[0].from)} is zero in every file.`, {
    file: folder,
    remedy: "Choose the one that was measured with the option `parameter`.",
  });
}
