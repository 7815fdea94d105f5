/** A laboratory's own terms of uncertainty. */
import type { Distribution } from "../analysis/budget.ts";
import { figureNamed } from "../analysis/catalogue.ts";
import { type Locate, refuse } from "../analysis/limits/check.ts";
import { NEPER_DB } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { sameFrequency } from "../common/frequency.ts";
import { nearestWord } from "../common/nearest.ts";
import { quote } from "../formats/text.ts";
import { SYNONYMS, type TermEntry, TERMS } from "./terms.ts";

/** One error that no scan shows. It has one size, of any of the kinds below. */
export interface StatedTerm {
  /** The one of the 18 that it comes under: its number, or its key such as "mismatch". */
  term: number | string;
  /** What it is, in the laboratory's words. */
  name?: string;
  /** What it does to the peak gain. */
  db?: number;
  /** A stray signal of unknown phase, this many dB under the peak (negative). */
  strayDb?: number;
  /** The probe's cross-polar level (negative), of unknown phase. */
  crossPolarDb?: number;
  /** How far the receiver errs for each 10 dB of its reading, in dB. */
  dbPer10Db?: number;
  /** How far the antenna may be turned about each axis. */
  degrees?: number;
  /** The standing-wave ratios of two ports that are joined, whose phases are unknown. */
  vswr?: [number, number];
  /** The error of the antenna's |S11|, as a ratio. */
  s11?: number;
  /** What it does to each of these figures, in their own units, as the laboratory has found. */
  figures?: Record<string, number>;
  /** Of the error. The size is the half-width of any but a normal one. */
  distribution?: Distribution;
  /** Of a normal distribution: the size is this many standard deviations. */
  k?: number;
  /** Of a size that came from a few repeats: one fewer than those. */
  degreesOfFreedom?: number;
  /** In Hz: the least and the greatest frequency at which it holds. By default all. */
  band?: [number, number];
}

/** What a laboratory states. */
export interface Statement {
  /** It may have none, and the budget is then of what was measured. */
  terms: StatedTerm[];
  /** By default each figure has the one that gives 95 %. */
  coverageFactor?: number;
  /** Where it came from, for messages and reports. */
  file?: string;
}

/** How an error reaches the figures. */
export type Action = "level" | "stray" | "polarisation" | "linearity" | "pointing" | "s11" | "figures";

/** A stated term, made ready. */
export interface Influence {
  term: TermEntry;
  name: string;
  action: Action;
  /** A standard uncertainty: in dB, in dB for each dB, in degrees or as a ratio; or a signal's relative amplitude. */
  standard: number;
  /** The standard uncertainties of figures that were stated outright. */
  figures?: Record<string, number>;
  size: string;
  distribution: Distribution;
  divisor: number;
  degreesOfFreedom: number;
  band?: [number, number];
}

/** A half-width over the standard deviation. */
const DIVISORS = { rectangular: Math.sqrt(3), triangular: Math.sqrt(6), "u-shaped": Math.SQRT2 };

/** The key of each kind of size, in a file. */
export const SIZES = {
  db: "db",
  strayDb: "stray_db",
  crossPolarDb: "cross_polar_db",
  dbPer10Db: "db_per_10_db",
  degrees: "degrees",
  vswr: "vswr",
  s11: "s11",
  figures: "figures",
} as const;

type Size = keyof typeof SIZES;

/** Checks a term. `locate` adds the place of a key to any error. */
export function influenceOf(stated: StatedTerm, locate: Locate): Influence {
  const { band, degreesOfFreedom = Infinity } = stated, term = locate(["term"], () => termNamed(stated.term));
  const given = (Object.keys(SIZES) as Size[]).filter((size) => stated[size] !== undefined), [kind] = given;
  locate([], () => {
    if (given.length !== 1) refuse("A term has one size.", `Give one of ${Object.values(SIZES).join(", ")}.`);
    if (!(degreesOfFreedom >= 1)) refuse("There are too few degrees of freedom.", "Give 1 or more.");
    if (band && !(band[0] <= band[1])) refuse("The band runs backwards.", "Give its least frequency first.");
  });

  const spread = locate([], () => spreadOf(stated, kind));
  const sized = locate([SIZES[kind]], () => sizeOf(stated, kind, term, spread.divisor));
  return { term, name: stated.name || term.name, ...spread, ...sized, degreesOfFreedom, band };
}

function termNamed(name: number | string): TermEntry {
  const word = String(name).trim().toLowerCase().replace(/[\s-]+/g, "_"), keys = TERMS.map(({ key }) => key);
  const found = TERMS[Number(word) - 1] ?? TERMS.find(({ key }) => key === word || key === SYNONYMS[word]);
  const choices = `Give a number from 1 to 18, or one of ${keys.join(", ")}.`;
  return found ?? refuse(`There is no term ${quote(word)}.`, `Did you mean "${nearestWord(word, keys)}"? ${choices}`);
}

function spreadOf({ distribution, k }: StatedTerm, kind: Size): Pick<Influence, "distribution" | "divisor"> {
  if (["strayDb", "crossPolarDb", "vswr"].includes(kind)) {
    if ((distribution ?? "u-shaped") === "u-shaped" && k === undefined) {
      return { distribution: "u-shaped", divisor: Math.SQRT2 };
    }
    refuse(`A \`${SIZES[kind]}\` has an unknown phase, so it is U-shaped.`, "Leave out `distribution` and `k`.");
  }

  if ((distribution ?? "normal") === "normal") {
    if (k! > 0 && k! < Infinity) return { distribution: "normal", divisor: k! };
    refuse(
      "The term does not say what its size is.",
      'Add k = 1 for a standard deviation, k = 2 for an expanded uncertainty, or distribution = "rectangular" for a limit.',
    );
  }
  const divisor = DIVISORS[distribution as keyof typeof DIVISORS];
  if (divisor > 0 && k === undefined) return { distribution: distribution!, divisor };
  return refuse(
    `A distribution of ${quote(distribution!)}${k === undefined ? " is not known" : " takes no `k`"}.`,
    `Give \`k\` for a normal one, or else one of ${Object.keys(DIVISORS).join(", ")}.`,
  );
}

function sizeOf(
  stated: StatedTerm,
  kind: Size,
  term: TermEntry,
  divisor: number,
): Pick<Influence, "action" | "standard" | "size" | "figures"> {
  if (kind === "figures") {
    const sizes = Object.entries(stated.figures!).map(([key, size]) => [statable(key), upTo(Infinity, size)] as const);
    return {
      action: "figures",
      standard: 0,
      size: sizes.map(([key, size]) => `${key} ${size}`).join(", "),
      figures: Object.fromEntries(sizes.map(([key, size]) => [key, size / divisor])),
    };
  }
  if (kind === "vswr") {
    const ratios = stated.vswr!, [a, b] = ratios.map((ratio) => (ratio - 1) / (ratio + 1));
    if (!(ratios.length === 2 && a >= 0 && b >= 0)) refuse("These are not two VSWRs.", "Give two numbers from 1 up.");
    return { action: "level", standard: NEPER_DB * a * b / divisor, size: `VSWR ${ratios.join(" and ")}` };
  }

  const value = stated[kind]!;
  if (kind === "strayDb" || kind === "crossPolarDb") {
    if (!(value < 0)) refuse(`A level of ${value} dB is not under the peak.`, "Give a negative number, such as -45.");
    return { action: kind === "strayDb" ? "stray" : "polarisation", standard: 10 ** (value / 20), size: `${value} dB` };
  }
  if (kind === "degrees") return { action: "pointing", standard: upTo(30, value) / divisor, size: `${value}°` };
  if (kind === "s11") return { action: "s11", standard: upTo(0.5, value) / divisor, size: `${value} of |S11|` };
  if (kind === "dbPer10Db") {
    return { action: "linearity", standard: upTo(3, value) / 10 / divisor, size: `${value} dB in 10 dB` };
  }

  const db = upTo(20, value) / divisor, size = `${value} dB`;
  if (term.acts === "level") return { action: "level", standard: db, size };

  // A stray signal of relative amplitude s and unknown phase moves the peak by s/√2 nepers.
  return {
    action: "stray",
    standard: Math.SQRT2 * db / NEPER_DB,
    size,
    figures: { gain_dbi: db, ieee_gain_dbi: db, peak_eirp_dbm: db },
  };
}

function upTo(most: number, size: number): number {
  if (size >= 0 && size <= most && size < Infinity) return size;
  return refuse(`A size of ${size} cannot be used.`, `Give a number from 0${most < Infinity ? ` to ${most}` : " up"}.`);
}

function statable(name: string): string {
  const { key } = figureNamed(name);
  if (key === "envelope_correlation") refuse("A budget is of one port, not of a pair.", "Leave this figure out.");
  return key.replace(/cdf_(\d+)/, (_, share) => `exceeded_${100 - share}`);
}

/** Whether a term holds at a frequency in Hz. */
export function holdsAt({ band, name }: Influence, frequency: number | undefined, file?: string): boolean {
  if (!band) return true;
  if (frequency !== undefined) return sameFrequency(frequency, Math.min(band[1], Math.max(band[0], frequency)));
  throw new InputError(`The term ${quote(name)} has a band, and the field has no frequency.`, {
    file,
    remedy: "Give the option `frequency`.",
  });
}
