import { InputError } from "../common/errors.ts";
import { checkpoint } from "../common/run.ts";
import type { Complex } from "../common/vector.ts";
import { rounded } from "../common/wording.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import type { Direction, Field } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { type AnalyseOptions, analyseQuietly } from "./analyse.ts";
import type { Assessor } from "./budget.ts";
import { asRadiator } from "./field_radiator.ts";
import { checkSpecification } from "./limits/check.ts";
import { judgeLimits } from "./limits/judge.ts";
import type { Specification } from "./limits/types.ts";
import { portsOf } from "../formats/field/choose.ts";
import { type BandSet, missingFrom, missingSets } from "./missing.ts";
import { delayAmbiguity, overBand } from "./over_band.ts";
import { withOneSlope } from "./pattern.ts";
import { checkWeights, combinePorts } from "./ports.ts";
import { regionsOf, type WithRegions } from "./regions.ts";
import type { Analysis, Band } from "./result.ts";
import { warnOf } from "./warnings.ts";

/** What is asked of a band. */
export interface BandOptions extends Omit<AnalyseOptions, "calibration" | "reference"> {
  /** One for each source. */
  calibrations?: (GainCalibration | undefined)[];
  /** One for each source. */
  references?: (Field | undefined)[];
  /** Of the ports' sum, one for each port in their order. By default they are equal. */
  weights?: Complex[];
  /** The direction of the group delay. By default it is each port's peak at the middle frequency. */
  delayDirection?: Direction;
  /** What the antenna must meet. Its region serves if none is given here. */
  limits?: Specification;
  /** From `readBudget`. Each result then has its `budget`, and the limits use the totals. */
  budget?: Assessor;
  /** Frequencies and ports that should have a field and have none, beside those that the sources' files name. */
  missing?: BandSet[];
}

export type { BandSet };

/**
 * The figures of an antenna at every frequency and port, with its ports combined, its group delay, and the verdict on
 * a specification.
 *
 * @param sources One for each frequency and port: fits, transforms, simulations or far fields.
 * @param given Those of `analyse`, with `weights`, a `delayDirection` in degrees and `limits`.
 * @example
 * ```ts
 * import { analyseBand, readFields } from "nearfar";
 *
 * const limits = { limits: [{ name: "Directivity", figure: "directivity_dbi", min: 3 }] };
 * const band = await analyseBand(await readFields("reference.csv"), { limits });
 * console.log(band.limits?.pass, band.limits?.results[0].worst?.margin);
 * ```
 */
export async function analyseBand(
  sources: (Radiator | Field)[],
  given: WithRegions<BandOptions> = {},
): Promise<Band> {
  const options = { ...given, ...regionsOf(given) };
  checkBand(sources, options);
  const results: Analysis[] = [];
  for (const [i, source] of sources.entries()) {
    checkpoint(options, "Figures", i / sources.length);
    const own = { calibration: options.calibrations?.[i], reference: options.references?.[i] };
    const radiator = await asRadiator(source, options);
    results.push(await analyseQuietly(radiator, { ...options, ...own }));
    await options.budget?.assess(results[i], radiator, { ...options, ...own });
  }
  warnOf(results, options);
  const missing = [...options.missing ?? [], ...new Set(sources.flatMap(missingFrom))];
  return await joinBand(results, { ...options, missing });
}

/** Makes a band of results that were analysed apart, with the same region and polarisation. */
export async function joinBand(analysed: Analysis[], options: BandOptions = {}): Promise<Band> {
  const results = analysed.map((result) => ({ ...result })), missing = missingSets(results, options.missing);
  const band: Band = { results, combinations: [], overBand: [], ...missing.length > 0 && { missing } };
  for (const own of frequencyGroups(results)) {
    const { delays, summary } = overBand(own, options.delayDirection), frequencies = own.map((each) => each.frequency!);
    own.forEach((result, i) => {
      const note = `It is known only modulo ${rounded(1e9 * delayAmbiguity(frequencies, i), 3)} ns.`;
      result.groupDelay = delays[i];
      if (!delays[i].withheld) result.notes = { ...result.notes, group_delay_ns: note };
      options.budget?.assessDelay(result);
    });
    band.overBand.push(summary);
  }

  const groups = portGroups(results), order = portOrder(groups), everyPort = portsOf([...results, ...missing]);
  for (const [i, ports] of groups.entries()) {
    checkpoint(options, "Combining the ports", i / groups.length);
    const weights = options.weights && ports.map(({ port }) => options.weights![order.indexOf(port!)]);
    const absent = everyPort.filter((port) => !ports.some((result) => result.port === port));
    const own = { ...options, ...regionsOf(options), weights, absent };
    band.combinations.push(await combinePorts(withOneSlope(ports), own));
  }
  return { ...band, limits: options.limits && judgeLimits(band, options.limits, options) };
}

/** Fails now, before any long work, if the options do not suit fields at these frequencies and ports. */
export function checkBand(sets: BandSet[], options: BandOptions): void {
  const { weights, delayDirection, limits, calibrations = [] } = options, groups = portGroups(sets);
  if (sets.length === 0) throw new InputError("There is no field to analyse.", { remedy: "Give at least one." });
  if (weights && groups.length === 0) {
    throw new InputError("There are weights, but only one port.", { remedy: "Leave the weights out." });
  }
  if (delayDirection && frequencyGroups(sets).length === 0) {
    throw new InputError("A group delay needs several frequencies.", { remedy: "Leave its direction out." });
  }
  const calibrated = new Set(sets.filter((_, i) => calibrations[i]));
  if (groups.some((ports) => new Set(ports.map((set) => calibrated.has(set))).size > 1)) {
    throw new InputError("Only some ports have a calibration, so they cannot be compared.", {
      remedy: "Give one for every port at a frequency, or for none.",
    });
  }
  if (weights) checkWeights(weights, portOrder(groups));
  if (limits) checkSpecification(limits);
  regionsOf(options);
}

/** The order of the weights: that of the ports at the first frequency that has the most of them. */
function portOrder(groups: BandSet[][]): string[] {
  return portsOf(groups.toSorted((a, b) => b.length - a.length).flat());
}

/** The ports at each frequency that has several. */
function portGroups<Each extends BandSet>(sets: Each[]): Each[][] {
  return [...Map.groupBy(sets, ({ frequency }) => frequency).values()].filter((group) => differIn(group, "port"));
}

/** The rising frequencies of each port that has several. */
function frequencyGroups<Each extends BandSet>(sets: Each[]): Each[][] {
  return [...Map.groupBy(sets, ({ port }) => port).values()].filter((group) => differIn(group, "frequency"))
    .map((group) => group.toSorted((a, b) => a.frequency! - b.frequency!));
}

function differIn(group: BandSet[], key: keyof BandSet): boolean {
  const labels = new Set(group.map((set) => set[key]));
  return group.length > 1 && labels.size === group.length && !labels.has(undefined);
}
