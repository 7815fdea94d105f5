/** Whether several measurements agree with a reference, at every frequency and port that they share. */
import { InputError } from "../../common/errors.ts";
import { formatFrequency, nearestFrequency } from "../../common/frequency.ts";
import { checkpoint, type RunOptions } from "../../common/run.ts";
import { counted, rounded } from "../../common/wording.ts";
import { frequenciesOf, portsOf } from "../../formats/field/choose.ts";
import type { Region } from "../../pattern/region.ts";
import { setName } from "../warnings.ts";
import { type Difference, differencesOf } from "./differences.ts";
import type { Sheet } from "./sheet.ts";

/** One unit or one run. */
export interface Measured<S extends Sheet = Sheet> {
  name: string;
  /** The laboratory's own fields, such as a serial number. */
  labels?: Record<string, string>;
  sheets: S[];
}

/** The differences at one of the reference's frequencies and ports. */
export interface Compared {
  /** In Hz, where known. */
  frequency?: number;
  /** The reference's name for it. */
  port?: string;
  /** Of the patterns, and of each figure that both have. */
  differences: Difference[];
}

/** How one measurement stands against the reference. */
export interface Standing {
  /** Its file, or the name that it was given. */
  name: string;
  /** "differs" if some difference is beyond its uncertainty by more than chance explains among so many. */
  verdict: "agrees" | "differs" | "unjudged";
  /** How many differences have an uncertainty. */
  judged: number;
  /** How many of those are beyond it. */
  beyond: number;
  /** The one that is greatest against its uncertainty. */
  worst?: Omit<Compared, "differences"> & Difference;
  /** One for each frequency and port that it shares with the reference. */
  results: Compared[];
}

/** Several measurements against a reference. */
export interface Agreement {
  /** The reference's name. */
  reference: string;
  /** The others, in the order given. */
  measurements: Standing[];
}

/** The standard deviations that an interval of 95 % spans on either side. */
const COVERAGE = 1.96;

/** Sets each measurement against the last. */
export function agreementOf(all: Measured[], options: RunOptions & { region?: Region } = {}): Agreement {
  const reference = all.at(-1)!;
  const measurements = all.slice(0, -1).map((measured, i) => {
    const results = pairsOf(measured, reference, options).map(([own, other]): Compared => {
      checkpoint(options, "Comparing", i / (all.length - 1));
      return { frequency: other.frequency, port: other.port, differences: differencesOf(own, other, options.region) };
    });
    return standingOf(measured.name, results);
  });

  const exact = all.filter(({ sheets }) => !sheets.some(({ figures }) => Object.values(figures).some(hasInterval)));
  if (exact.length > 0 && exact.length < all.length) {
    const names = exact.map(({ name }) => name).join(", ");
    options.onWarning?.(`No uncertainty is known of ${names}, so none is counted. The option \`budget\` states one.`);
  }
  return { reference: reference.name, measurements };
}

function hasInterval({ interval }: Sheet["figures"][string]): boolean {
  return interval !== undefined;
}

/** What finds a measurement's sheet at one of the reference's. Lone ports are the same, whatever their names. */
export function matcherOf<S extends Sheet>({ sheets }: Measured<S>, reference: Measured): (to: Sheet) => S | undefined {
  const [own, others] = [sheets, reference.sheets].map(frequenciesOf);
  const isLonePort = [sheets, reference.sheets].every((some) => portsOf(some).length <= 1);
  const isUnstated = own.length + others.length <= 1;
  const byFrequency = Map.groupBy(sheets, ({ frequency }) => frequency);
  return ({ frequency, port }) => {
    const there = isUnstated ? sheets : byFrequency.get(nearestFrequency(own, frequency ?? 0) ?? NaN);
    return there?.find((sheet) => isLonePort || sheet.port === port);
  };
}

function pairsOf(measured: Measured, reference: Measured, { onWarning }: RunOptions): [Sheet, Sheet][] {
  const matching = matcherOf(measured, reference);
  const pairs = reference.sheets.map((other) => [matching(other), other]).filter((pair): pair is [Sheet, Sheet] =>
    !!pair[0]
  );
  if (pairs.length === 0) {
    throw new InputError(`${holdings(measured)}, and ${holdings(reference)}. They have no result in common.`, {
      remedy: "Compare measurements at the same frequencies, whose ports have the same names.",
    });
  }

  const paired = new Set(pairs.flat());
  for (const [one, other] of [[measured, reference], [reference, measured]]) {
    const left = one.sheets.filter((sheet) => !paired.has(sheet));
    if (left.length === 0) continue;
    const more = left.length > 1 ? ` and ${left.length - 1} more` : "";
    onWarning?.(`${other.name} lacks ${setName(left[0])}${more}, which ${one.name} has. The rest is compared.`);
  }
  return pairs;
}

function holdings({ name, sheets }: Measured): string {
  const frequencies = frequenciesOf(sheets).sort((a, b) => a - b), ports = portsOf(sheets);
  const ends = [...new Set([frequencies[0], frequencies.at(-1)!])];
  const band = frequencies.length > 0 ? ends.map((end) => formatFrequency(end)).join(" to ") : "no stated frequency";
  return `${name} is at ${band}${ports.length > 0 ? ` with the ports ${ports.join(", ")}` : ""}`;
}

function standingOf(name: string, results: Compared[]): Standing {
  const judged = results.flatMap(({ differences, ...place }) =>
    differences.filter(({ ratio }) => ratio !== undefined).map((difference) => ({ ...place, ...difference }))
  );
  const worst = judged.reduce<Standing["worst"]>(
    (most, one) => most && most.ratio! >= one.ratio! ? most : one,
    undefined,
  );

  // One difference in twenty is beyond its uncertainty by chance. The greatest of n passes √(z² + 2·ln n) as seldom.
  const byChance = Math.sqrt(1 + 2 * Math.log(judged.length) / COVERAGE ** 2);
  const verdict = !worst ? "unjudged" : worst.ratio! > byChance ? "differs" : "agrees";
  return {
    name,
    verdict,
    judged: judged.length,
    beyond: judged.filter(({ ratio }) => ratio! > 1).length,
    worst,
    results,
  };
}

/** The verdict as sentences. */
export function standingText({ name, verdict, judged, beyond, worst }: Standing, reference: string): string {
  if (!worst) {
    return `No uncertainty is known of ${name} or of ${reference}, so their differences are not judged. ` +
      "Compare the scans or their saved jobs, or give the option `budget`.";
  }
  const place = setName(worst), greatest = `"${worst.label}"${place && ` at ${place}`}`;
  const tally = beyond === 0
    ? `All ${counted(judged, "difference")} are within their uncertainty.`
    : `${beyond} of ${counted(judged, "difference")} ${
      beyond === 1 ? "is beyond its" : "are beyond their"
    } uncertainty` +
      `${verdict === "agrees" ? ", as chance allows" : ""}. The greatest is ${greatest}, by ${
        rounded(worst.ratio!, 2)
      } times.`;
  return `${name} ${verdict === "agrees" ? "agrees with" : "differs from"} ${reference}. ${tally}`;
}

/** Under the keys of `--json`. */
export function agreementJson({ reference, measurements }: Agreement): Record<string, unknown> {
  const placeJson = ({ frequency, port }: Omit<Compared, "differences">): object => (
    { frequency_hz: frequency ?? null, port: port ?? null }
  );
  const numbers = ({ value, reference, difference, uncertainty, ratio }: Difference): object => (
    { value, reference, difference, uncertainty: uncertainty ?? null, ratio: ratio ?? null }
  );
  return {
    reference,
    measurements: measurements.map(({ worst, results, ...standing }) => ({
      ...standing,
      worst: worst ? { figure: worst.key, ...placeJson(worst), ...numbers(worst) } : null,
      results: results.map((result) => ({
        ...placeJson(result),
        figures: Object.fromEntries(result.differences.map((one) => [one.key, numbers(one)])),
      })),
    })),
  };
}
