/** What every command that judges a field shares: what is asked for, what is written, and what is printed. */
import { analyseBand, type BandOptions, type BandSet, checkBand, regionOf } from "../../lib/analysis/band.ts";
import { bandJson } from "../../lib/analysis/json.ts";
import { readLimits } from "../../lib/analysis/limits/read.ts";
import { readRequests, type Request, type RequestedSet } from "../../lib/analysis/request.ts";
import type { Band } from "../../lib/analysis/result.ts";
import { writeDirectionTable } from "../../lib/analysis/table.ts";
import { setName } from "../../lib/analysis/warnings.ts";
import { holdsWaves, type WaveRadiator, writeRadiated } from "../../lib/analysis/write.ts";
import type { ErrorEstimate } from "../../lib/fit/result.ts";
import { checkFieldFormat } from "../../lib/formats/field/write.ts";
import type { GainCalibration } from "../../lib/measurement/gain.ts";
import { bandText, limitsText, type MoreColumn, resultRows } from "./band_text.ts";
import type { JudgingFlags, WritingFlags } from "./options.ts";
import { checkExtension } from "./paths.ts";
import { checkReport } from "./report.ts";
import type { Outcome, Session } from "./session.ts";
import { listing, type Row, wrap } from "./text.ts";
import { metres } from "./values.ts";

/** The flags of a command that writes a field. */
export type ResultFlags = WritingFlags & JudgingFlags & { output: string };

/** What the flags ask of a band, read and checked before it is computed. */
export interface BandRequest {
  flags: ResultFlags;
  sets: Request[];
  /** For the analysis. The `region` is the flag's or the specification's, and serves a fit too. */
  options: BandOptions;
}

/** What a command has to say beside the figures. */
export interface OwnOutcome {
  json?: Record<string, unknown>;
  /** More keys for each entry of `results`. */
  each?: Record<string, unknown>[];
  /** More columns for the table of several results. */
  columns?: MoreColumn[];
  before?: Row[];
  after?: Row[];
  /** Without a gain standard, a measured level is said to be relative. */
  measured?: boolean;
  /** The result whose advice closes the text. */
  advice?: Judged;
}

type Judged = BandSet & { estimate: ErrorEstimate };

/** The result with the greatest estimated error. */
export function leastCertain<Result extends Judged>(results: Result[]): Result {
  return results.reduce((a, b) => b.estimate.total > a.estimate.total ? b : a);
}

/** The files that these flags read, and those that they write. Refuses names that do not suit. */
export function resultPaths(flags: Partial<ResultFlags>): Record<"inputs" | "outputs", (string | undefined)[]> {
  const { output, report, table, standardGain } = flags;
  if (output !== undefined) checkFieldFormat(output);
  checkReport(flags);
  checkExtension(table, "a table", ".csv");
  const certificate = typeof standardGain === "string" ? standardGain : undefined;
  return {
    inputs: [flags.at, flags.reference, flags.limits, flags.gainStandard, certificate],
    outputs: [output, report, table],
  };
}

/** The flags as the options of an analysis of fields at these frequencies and ports. */
export async function readBandOptions(flags: JudgingFlags, sets: RequestedSet[]): Promise<BandOptions> {
  const { coPol: coPolarisation, weights, delayDirection } = flags;
  const limits = flags.limits === undefined ? undefined : await readLimits(flags.limits);
  const options = {
    coPolarisation,
    region: regionOf({ region: flags.region, limits }),
    weights,
    delayDirection,
    limits,
  };
  checkBand(sets, options);
  return options;
}

/** Reads what the flags name, for fields at these frequencies and ports. */
export async function readBandRequest(
  flags: ResultFlags,
  sets: RequestedSet[],
  session: Session,
): Promise<BandRequest> {
  const { output, step, at, radius, table } = flags, options = await readBandOptions(flags, sets);
  metres("--radius", radius, sets[0].frequency);
  if (holdsWaves(output) && (radius !== undefined || (table === undefined && (step ?? at) !== undefined))) {
    session.run.onWarning("--step, --at and --radius do not change a .sph file, which holds the waves themselves.");
  }
  const requests = await readRequests(flags, sets, session.run);
  const references = requests.map(({ reference }) => reference);
  return { flags, sets: requests, options: { ...options, references, asWaves: holdsWaves(output) } };
}

/** Analyses one radiator for each set of the request, and writes the field and the table. */
export async function deliver(
  { flags: { output, table }, sets, options }: BandRequest,
  radiators: WaveRadiator[],
  session: Session,
  calibrations?: (GainCalibration | undefined)[],
): Promise<Band> {
  const { run } = session, points = sets.map((set) => set.points);
  const band = await analyseBand(radiators, { ...options, calibrations, ...run });
  await session.guarded(async () => {
    await writeRadiated(output, radiators, points, run);
    if (table) await writeDirectionTable(table, radiators, band.results, { directions: points[0], ...run });
  });
  return band;
}

/** A command's outcome, with the figures of a band and the verdict on its limits. */
export function bandOutcome(band: Band, own: OwnOutcome): Outcome {
  const { json, each, columns, before = [], after = [], measured, advice } = own, { results, limits } = band;
  const level: Row = ["Level", measured && !results[0].calibration && "relative, as there is no gain standard"];
  const parts = results.length === 1
    ? [listing([...before, ...resultRows(results[0], level), ...after])]
    : [listing([...before, level]), ...bandText(band, columns), listing(after)];
  const closing = advice && `${results.length > 1 ? `At worst (${setName(advice)}): ` : ""}${advice.estimate.advice}`;
  return {
    json: { ...bandJson(band, each), ...json },
    text: [...parts, closing && wrap(closing), limits && limitsText(limits)].filter(Boolean).join("\n\n"),
    missed: limits && !limits.pass,
  };
}
