/** The parameters that are wanted from each file of a folder, and whether the files agree. */
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { InputError } from "../../common/errors.ts";
import { checkSize, explain } from "../../common/files.ts";
import { formatFrequency } from "../../common/frequency.ts";
import { noteInput } from "../../common/provenance.ts";
import { checkpoint, type RunOptions } from "../../common/run.ts";
import { counted } from "../../common/wording.ts";
import { quote } from "../text.ts";
import { EXPORT_AGAIN } from "../text_numbers.ts";
import { parameterName, parameterOf, parseParameter } from "../touchstone/network.ts";
import { parseTouchstone, TOUCHSTONE_FILE } from "../touchstone/read.ts";
import { identifyColumn } from "./csv_columns.ts";
import { listed, type Member } from "./folder_files.ts";
import { checkReadings } from "./format.ts";
import { NOT_MEASURED } from "./from_columns.ts";

/** A parameter that is read. It is one `component` of the field, or else a reading by itself. */
export interface Wanted {
  to: number;
  from: number;
  component?: string;
}

/** What is kept of one file. */
export interface Sweep {
  name: string;
  frequencies: number[];
  /** Of the ports that are read, in Ω. */
  references: string;
  /** For each wanted parameter S_ij, its values over the band, and those of S_jj. */
  readings: Float64Array[];
  reflections: Float64Array[];
  endsLine: boolean;
}

/** A pause lets Ctrl-C through. */
const FILES_BETWEEN_PAUSES = 100;

/** Relatively: files of one sweep differ only in how they round. */
const FREQUENCY_TOLERANCE = 1e-6;

/** What the option `parameter` asks for. */
export function wantedBy(list: string): Wanted[] {
  const wanted = list.split(",").map((item) => {
    const [name, component] = item.split("=").map((word) => word.trim()).reverse();
    const [to, from] = parseParameter(name);
    return { to, from, component };
  });

  const isComponent = ({ component }: Wanted): boolean =>
    /^\w+\.re$/.test(identifyColumn(`${component}_re`)?.key ?? "");
  const isDistinct = new Set(wanted.map(({ to, from }) => parameterName(to, from))).size === wanted.length;
  const named = wanted.flatMap(({ component }) => component ?? []);
  if (new Set(named).size < named.length) {
    throw new InputError(`The option \`parameter\`, ${quote(list)}, names a component twice.`, {
      remedy: "With a dual-polarised probe, read one port of the antenna at a time.",
    });
  }
  if (isDistinct && (wanted.every(isComponent) || wanted.every(({ component }) => !component))) return wanted;
  throw new InputError(`The option \`parameter\`, ${quote(list)}, is not understood.`, {
    remedy: "Give one such as S21, one for each port such as S31,S32, or components such as etheta=S21,ephi=S31.",
  });
}

/** Every file is tried, so that one message names all that are damaged. */
export async function readSweeps(
  folder: string,
  members: Member[],
  wanted: Wanted[],
  run: RunOptions,
): Promise<Sweep[]> {
  const sweeps: Sweep[] = [], faults: [name: string, error: InputError][] = [];
  let readings = 0;
  for (const [i, { name }] of members.entries()) {
    if (i % FILES_BETWEEN_PAUSES === 0) await setImmediate();
    checkpoint(run, "Reading the folder", i / members.length);
    try {
      sweeps.push(readSweep(join(folder, name), name, wanted));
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

/** As `readInput`. On a busy machine, waiting for another thread costs more than reading a small file. */
function readAtOnce(path: string): Uint8Array {
  try {
    checkSize(path, Deno.statSync(path).size, TOUCHSTONE_FILE);
    const bytes = Deno.readFileSync(path);
    noteInput(path, bytes);
    return bytes;
  } catch (cause) {
    throw explain(cause, path, "read");
  }
}

function readSweep(path: string, name: string, wanted: Wanted[]): Sweep {
  const bytes = readAtOnce(path);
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
export function commonFrequencies(sweeps: Sweep[], folder: string): number[] {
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

/** Refuses a parameter that the analyser only filled in. */
export function checkMeasured(sweeps: Sweep[], wanted: Wanted[], folder: string): void {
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
