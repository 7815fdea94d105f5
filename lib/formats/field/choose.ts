import { InputError } from "../../common/errors.ts";
import { formatFrequency, sameFrequency } from "../../common/frequency.ts";
import type { RunOptions } from "../../common/run.ts";
import { norm, vectorAt } from "../../common/vector.ts";
import { rounded } from "../../common/wording.ts";
import type { Field } from "../../pattern/field.ts";
import { quote, quoteAll } from "../text.ts";
import type { FieldFile } from "./format.ts";
import type { FileLayout } from "./layout.ts";

/** How to read a field file. */
export interface ReadOptions extends RunOptions, FileLayout {
  /** In Hz. It chooses among the file's frequencies, and is given to a file that states none. */
  frequency?: number;
  /** Chooses among the file's ports by name. */
  port?: string;
  /** As `port`, but a file of one port or of none is taken as it is. */
  defaultPort?: string;
  /** Chooses among a file's sets by number, from 1. Some formats hold several and name no frequency. */
  set?: number;
  /** The file's time factor; "+jwt" by default. */
  timeConvention?: "+jwt" | "-iwt";
  /** In metres. It makes near points of a file that gives no radius, and must not contradict one that does. */
  radius?: number;
  /** As `radius`, but whatever the file says comes first. */
  defaultRadius?: number;
}

/** Radii this close, relatively, are the same: files and people round them. */
const ROUNDING = 1e-4;

interface Labelled {
  frequency?: number;
  port?: string;
}

/** The stated frequencies of a file's sets, without repeats. */
export function frequenciesOf(sets: Labelled[]): number[] {
  return [...new Set(sets.flatMap(({ frequency }) => frequency ?? []))];
}

/** Whether two radii agree to within rounding. */
export function agree(a: number, b: number): boolean {
  return Math.abs(a - b) <= ROUNDING * Math.max(a, b);
}

/** The names of the ports of a file's sets, without repeats. */
export function portsOf(sets: Labelled[]): string[] {
  return [...new Set(sets.flatMap(({ port }) => port ?? []))];
}

/** The sets that the options leave: all, unless they name a set, a port or a frequency. */
export function chooseSets<S extends Labelled>(sets: S[], file: string, options: ReadOptions): S[] {
  const { frequency, set } = options;
  if (set !== undefined && !sets[set - 1]) {
    throw new InputError(`There is no set ${set}.`, { file, remedy: `Choose one from 1 to ${sets.length}.` });
  }
  const candidates = ofPort(set === undefined ? sets : [sets[set - 1]], file, options);
  if (frequency === undefined) return candidates;
  return [...Map.groupBy(atFrequency(candidates, file, frequency), ({ port }) => port).values()]
    .map((alike) => onlyOf(alike, sets, file));
}

/** Of the sets that a file names and does not hold, those that the options ask for. Refuses if that is all they do. */
export function chooseMissing({ sets, missing = [] }: FieldFile, file: string, options: ReadOptions): Labelled[] {
  const port = options.port ?? (portsOf([...sets, ...missing]).length > 1 ? options.defaultPort : undefined);
  const isAsked = (set: Labelled): boolean =>
    (port === undefined || port === (set.port ?? port)) &&
    (options.frequency === undefined || sameFrequency(options.frequency, set.frequency ?? options.frequency));
  const asked = options.set === undefined ? missing.filter(isAsked) : [];
  if (!asked.length || sets.some(isAsked)) return asked;

  throw new InputError(`Every row of ${nameOfSet(asked[0])} has a missing or NaN reading.`, {
    file,
    remedy: "Measure it again, or choose another.",
  });
}

/** Such as `the port "B" at 3 GHz`. */
export function nameOfSet({ frequency, port }: Labelled): string {
  return [port !== undefined && `the port ${quote(port)}`, frequency && formatFrequency(frequency)]
    .filter(Boolean).join(" at ");
}

/** The one set that the options ask for. */
export function chooseSet<S extends Labelled>(sets: S[], file: string, options: ReadOptions): S {
  const candidates = chooseSets(sets, file, options);
  const frequencies = frequenciesOf(candidates);
  if (frequencies.length > 1 && options.frequency === undefined) {
    throw new InputError(`The file holds ${listed(frequencies)}.`, {
      file,
      remedy: "Choose one with the option `frequency`.",
    });
  }
  const ports = portsOf(candidates);
  if (ports.length > 1) {
    throw new InputError(`The file holds ${listedPorts(ports)}.`, {
      file,
      remedy: "Choose one with the option `port`.",
    });
  }
  return onlyOf(candidates, sets, file);
}

function ofPort<S extends Labelled>(sets: S[], file: string, options: ReadOptions): S[] {
  const ports = portsOf(sets);
  const port = options.port ?? (ports.length > 1 ? options.defaultPort : undefined);
  if (port === undefined) return sets;
  // A line break in a name may be typed as a space.
  const name = ports.includes(port) ? port : ports.find((own) => own.replaceAll("\n", " ") === port);
  if (name !== undefined) return sets.filter((set) => set.port === name);
  throw new InputError(`The file holds ${listedPorts(ports)}, not the port ${quote(port)}.`, {
    file,
    remedy: ports.length ? "Use one of its ports." : "Leave out the option `port`, or add a column `port`.",
  });
}

function atFrequency<S extends Labelled>(sets: S[], file: string, frequency: number): S[] {
  const stated = frequenciesOf(sets);
  if (!stated.length) return sets;
  const nearest = stated.reduce((a, b) => Math.abs(b - frequency) < Math.abs(a - frequency) ? b : a);
  if (sameFrequency(nearest, frequency)) return sets.filter((set) => set.frequency === nearest);
  throw new InputError(`The file holds ${listed(stated)}, not the frequency ${formatFrequency(frequency)}.`, {
    file,
    remedy: stated.length > 1
      ? `Use one of its frequencies; the nearest is ${formatFrequency(nearest)}.`
      : "Use a file, a case and a frequency that agree.",
  });
}

/** Refuses sets that neither a frequency nor a port tells apart. */
export function onlyOf<S extends Labelled>(alike: S[], all: S[], file: string): S {
  if (alike.length === 1) return alike[0];
  throw new InputError(`The file holds ${alike.length} sets that neither a frequency nor a port tells apart.`, {
    file,
    remedy: `Choose one with the option \`set\`, such as ${
      all.indexOf(alike[0]) + 1
    }, or convert that one to a file of its own.`,
  });
}

function listedPorts(ports: string[]): string {
  if (ports.length < 2) return ports.length ? `the port ${quote(ports[0])}` : "no named port";
  return `${ports.length} ports (${quoteAll(ports, 16)})`;
}

function listed(frequencies: number[]): string {
  if (frequencies.length === 1) return formatFrequency(frequencies[0]);
  const some = frequencies.length <= 6
    ? frequencies.map((each) => formatFrequency(each)).join(", ")
    : `${formatFrequency(frequencies[0])} to ${formatFrequency(frequencies.at(-1)!)}`;
  return `${frequencies.length} frequencies (${some})`;
}

/** Settles a field's radius: the file's, else `radius`, else `defaultRadius`. */
export function withRadius(field: Field, { radius, defaultRadius }: ReadOptions): Field {
  const { file, zone, positions } = field, given = radius ?? defaultRadius;
  if (given !== undefined && !(given > 0 && given < Infinity)) {
    throw new InputError(`A scan radius of ${given} m is not possible.`, { remedy: "Give a positive length." });
  }
  if (zone === "unstated" && given) return { ...field, zone: "near", positions: positions.map((x) => x * given) };
  if (radius === undefined) return field;
  const remedy = "Leave out the option `radius`.";
  if (zone === "far") throw new InputError("The file holds a far field, which has no scan radius.", { file, remedy });
  for (let i = 0; i < positions.length / 3; i++) {
    const own = norm(vectorAt(positions, i));
    if (agree(own, radius)) continue;
    const problem = `The scan radius of ${radius} m contradicts the file's own (r_m) of ${rounded(own, 7)} m.`;
    throw new InputError(problem, { file, remedy });
  }
  return field;
}
