import { InputError } from "../common/errors.ts";
import { checkpoint } from "../common/run.ts";
import type { Complex } from "../common/vector.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import type { Direction, Field } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { type Region, regionName } from "../pattern/region.ts";
import { type AnalyseOptions, analyseQuietly } from "./analyse.ts";
import { asRadiator } from "./field_radiator.ts";
import { judgeLimits } from "./limits/judge.ts";
import type { Specification } from "./limits/types.ts";
import { overBand } from "./over_band.ts";
import { withOneSlope } from "./pattern.ts";
import { checkWeights, combinePorts } from "./ports.ts";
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
}

/** What tells the fields of a band apart. */
export type BandSet = Pick<Radiator, "frequency" | "port">;

/**
 * The figures of an antenna at every frequency and port, with its ports combined, its group delay, and the verdict on
 * a specification.
 *
 * @param sources One for each frequency and port: fits, transforms, simulations or far fields.
 * @param options Those of `analyse`, with `weights`, a `delayDirection` in degrees and `limits`.
 * @example
 * ```ts
 * import { analyseBand, readFields } from "nearfar";
 *
 * const limits = { limits: [{ name: "Directivity", figure: "directivity_dbi", min: 3 }] };
 * const band = await analyseBand(await readFields("reference.csv"), { limits });
 * console.log(band.limits?.pass, band.limits?.results[0].worst?.margin);
 * ```
 */
export async function analyseBand(sources: (Radiator | Field)[], options: BandOptions = {}): Promise<Band> {
  checkBand(sources, options);
  const results: Analysis[] = [], region = regionOf(options);
  for (const [i, source] of sources.entries()) {
    checkpoint(options, "Figures", i / sources.length);
    const own = { region, calibration: options.calibrations?.[i], reference: options.references?.[i] };
    results.push(await analyseQuietly(await asRadiator(source, options), { ...options, ...own }));
  }
  warnOf(results, { ...options, region });
  return await joinBand(results, options);
}

/** Makes a band of results that were analysed apart, with the same region and polarisation. */
export async function joinBand(analysed: Analysis[], options: BandOptions = {}): Promise<Band> {
  const results = analysed.map((result) => ({ ...result })), groups = portGroups(results);
  const band: Band = { results, combinations: [], overBand: [] };
  for (const own of frequencyGroups(results)) {
    const { delays, summary } = overBand(own, options.delayDirection);
    own.forEach((result, i) => result.groupDelay = delays[i]);
    band.overBand.push(summary);
  }
  for (const [i, ports] of groups.entries()) {
    checkpoint(options, "Combining the ports", i / groups.length);
    band.combinations.push(await combinePorts(withOneSlope(ports), { ...options, region: regionOf(options) }));
  }
  return { ...band, limits: options.limits && judgeLimits(band, options.limits, options) };
}

/** Fails now, before any long work, if the options do not suit fields at these frequencies and ports. */
export function checkBand(sets: BandSet[], options: BandOptions): void {
  const { weights, delayDirection } = options, groups = portGroups(sets);
  if (sets.length === 0) throw new InputError("There is no field to analyse.", { remedy: "Give at least one." });
  if (weights && groups.length === 0) {
    throw new InputError("There are weights, but only one port.", { remedy: "Leave the weights out." });
  }
  if (delayDirection && frequencyGroups(sets).length === 0) {
    throw new InputError("A group delay needs several frequencies.", { remedy: "Leave its direction out." });
  }
  for (const ports of weights ? groups : []) checkWeights(weights!, ports.map(({ port }) => port));
  regionOf(options);
}

/** The region that the options name, or else their specification. */
export function regionOf({ region, limits }: Pick<BandOptions, "region" | "limits">): Region | undefined {
  if (!region || !limits?.region || regionName(region) === regionName(limits.region)) return region ?? limits?.region;
  throw new InputError(`The specification is for ${regionName(limits.region)}, not for ${regionName(region)}.`, {
    file: limits.file,
    remedy: "Give the region in one place.",
  });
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
