import { InputError } from "../../common/errors.ts";
import type { RunOptions } from "../../common/run.ts";
import { norm, vectorAt } from "../../common/vector.ts";
import type { Field } from "../../pattern/field.ts";

/** How to read a field file. */
export interface ReadOptions extends RunOptions {
  /** In Hz. It chooses among the file's frequencies, and is given to a file that states none. */
  frequency?: number;
  /** Chooses among a file's sets by number, from 1. Some formats hold several and name no frequency. */
  set?: number;
  /** The file's time factor; "+jwt" by default. */
  timeConvention?: "+jwt" | "-iwt";
  /** In metres. It makes near points of a file that gives no radius, and must not contradict one that does. */
  radius?: number;
  /** As `radius`, but whatever the file says comes first. */
  defaultRadius?: number;
}

/** Frequencies and radii this close, relatively, are the same: files and people round them. */
const ROUNDING = 1e-4;

interface Labelled {
  frequency?: number;
}

/** The stated frequencies of a file's sets, without repeats. */
export function frequenciesOf(sets: Labelled[]): number[] {
  return [...new Set(sets.flatMap(({ frequency }) => frequency ?? []))];
}

/** Whether two frequencies or two radii agree to within rounding. */
export function agree(a: number, b: number): boolean {
  return Math.abs(a - b) <= ROUNDING * Math.max(a, b);
}

/** The one set that the options ask for. */
export function chooseSet<S extends Labelled>(sets: S[], file: string, options: ReadOptions): S {
  const { frequency, set, onWarning } = options;
  if (set !== undefined && !sets[set - 1]) {
    throw new InputError(`There is no set ${set}.`, { file, remedy: `Choose one from 1 to ${sets.length}.` });
  }
  let candidates = set === undefined ? sets : [sets[set - 1]];
  const stated = frequenciesOf(candidates);
  if (frequency === undefined && stated.length > 1) {
    throw new InputError(`The file holds ${listed(stated)}.`, { file, remedy: "Choose one with --frequency." });
  }
  if (frequency !== undefined && stated.length) {
    const nearest = stated.reduce((a, b) => Math.abs(b - frequency) < Math.abs(a - frequency) ? b : a);
    if (!agree(nearest, frequency)) {
      throw new InputError(`The file holds ${listed(stated)}, not the frequency ${spell(frequency)}.`, {
        file,
        remedy: stated.length > 1
          ? `Use one of its frequencies; the nearest is ${spell(nearest)}.`
          : "Use a file, a case and a --frequency that agree.",
      });
    }
    candidates = candidates.filter((candidate) => candidate.frequency === nearest);
  }
  if (candidates.length > 1) {
    onWarning?.(
      `${file}: No frequency tells its ${candidates.length} sets apart. ` +
        `Set ${sets.indexOf(candidates[0]) + 1} is used; choose another with --set.`,
    );
  }
  return candidates[0];
}

function spell(frequency: number): string {
  const [size, unit] = frequency >= 1e9 ? [1e9, "GHz"] : frequency >= 1e6 ? [1e6, "MHz"] : [1, "Hz"];
  return `${Number((frequency / size).toPrecision(7))} ${unit}`;
}

function listed(frequencies: number[]): string {
  if (frequencies.length === 1) return spell(frequencies[0]);
  const some = frequencies.length <= 6
    ? frequencies.map(spell).join(", ")
    : `${spell(frequencies[0])} to ${spell(frequencies.at(-1)!)}`;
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
  const remedy = "Leave out --scan-radius.";
  if (zone === "far") throw new InputError("The file holds a far field, which has no scan radius.", { file, remedy });
  for (let i = 0; i < positions.length / 3; i++) {
    const own = norm(vectorAt(positions, i));
    if (agree(own, radius)) continue;
    const problem = `The scan radius of ${radius} m contradicts the file's own (r_m) of ${
      Number(own.toPrecision(7))
    } m.`;
    throw new InputError(problem, { file, remedy });
  }
  return field;
}
