/** One source at many places on a platform, which is prepared once for them all. */
import { analyseQuietly } from "../analysis/analyse.ts";
import type { Analysis } from "../analysis/result.ts";
import { warnOf } from "../analysis/warnings.ts";
import { antennaFeed, induce, pointFeed } from "../basis/induce.ts";
import { patternsOf } from "../basis/patterns.ts";
import { type Simulation, simulationOf } from "../basis/simulation.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import type { Vector } from "../common/vector.ts";
import type { SourcePlacement } from "../formats/positions.ts";
import { type Case, chooseFrequency, modeller } from "../geometry/case.ts";
import type { Model } from "../geometry/model.ts";
import type { Motion } from "../geometry/motion.ts";
import { resolveSources } from "../geometry/resolution.ts";
import { dipoleFamily } from "../integrals/family.ts";
import { overBand } from "../measurement/band.ts";
import type { CoPolarisation } from "../pattern/polarisation.ts";
import { asRegion, type Region, type RegionLike } from "../pattern/region.ts";
import type { SolverOptions } from "../scatter/options.ts";
import { type Candidate, candidatesOf, mountAll } from "./candidates.ts";
import { type Criterion, criterionOf, ranksOf, worstOf } from "./rank.ts";

/** Options of `judgePlacements`. */
export interface PlacementOptions extends SolverOptions, RunOptions {
  /** In Hz: take this one of the case's frequencies alone. */
  frequency?: number;
  /** The directions of the region figures and of the coverage curve. */
  region?: RegionLike;
  /** By default each placement's own. */
  coPolarisation?: CoPolarisation;
  /** A figure, named as in a specification. By default `region.mean_dbi`, or with no region `coverage.exceeded_90pct_dbi`. */
  rankBy?: string;
}

/** The source at one place. */
export interface Placed extends Motion {
  /** Its own, or its number from 1. */
  name: string;
  /** The middle of the source there, in metres. */
  position: Vector;
  /** Why it cannot stand there. It then has none of what follows. */
  refusal?: string;
  /** Its field at the frequency where it does worst. The `port` is the name. */
  simulation?: Simulation;
  /** Its figures there. */
  analysis?: Analysis;
  /** The figure that it is ranked by, there. */
  score?: number;
  /** Those three at each of the survey's frequencies. */
  band?: Pick<Placed, "simulation" | "analysis" | "score">[];
  /** 1 is the best. */
  rank?: number;
}

/** A source judged at many places. */
export interface PlacementSurvey {
  /** In Hz. */
  frequencies: number[];
  /** The platform and the floor, with no source, at the last of them. */
  model: Model;
  /** The figure that the ranks go by. */
  criterion: Criterion;
  /** One for each placement, in their order. */
  results: Placed[];
}

/**
 * Solves a case's one source at each of many places, and ranks them: over a band, by the worst frequency of each. A
 * place where the source would cut the platform, or lack the skin that it needs, is left out with a warning.
 *
 * @param spec A case with one `[[source]]`: a dipole or a measured antenna.
 * @param placements Rotations in degrees about the origin and offsets in metres, given after the case's own.
 * @param options The `region` in degrees, the figure to rank by, and how the platform is solved.
 * @example
 * ```ts
 * import { judgePlacements, readCase } from "nearfar";
 *
 * const placements = [{ offset: [0, 0, 0] }, { offset: [0.04, 0, 0], rotation: [0, 0, 90] }] as const;
 * const { results } = await judgePlacements(await readCase("case.toml"), placements, { region: { theta: [0, 60] } });
 * for (const { name, rank, analysis } of results) console.log(name, rank, analysis?.region?.minDbi.value);
 * ```
 */
export async function judgePlacements(
  spec: Case,
  placements: readonly SourcePlacement[],
  options: PlacementOptions = {},
): Promise<PlacementSurvey> {
  const frequencies = options.frequency === undefined ? spec.frequencies : [chooseFrequency(spec, options.frequency)];
  const region = asRegion(options.region);
  const moved = frequencies.map((frequency) => candidatesOf(spec, placements, frequency));
  const calibration = moved.every(([{ antenna }]) => antenna?.calibration) || undefined;
  const criterion = criterionOf(options.rankBy, { region, calibration });

  const highest = moved[frequencies.indexOf(Math.max(...frequencies))];
  const bare = { ...spec, sources: [], antennas: undefined };
  const modelAt = modeller(bare, { ...options, fineNear: highest.map(({ bounds }) => bounds) });
  const surveys = await overBand(frequencies, "Placements", options, async (i, run) => {
    return await surveyAt(await modelAt(frequencies[i]), moved[i], criterion, { ...options, ...run, region });
  });

  const results = placements.map((_, i): Placed => {
    const band = surveys.map(({ results }) => results[i]);
    return band.find(({ refusal }) => refusal) ?? { ...worstOf(band, criterion), band };
  });
  ranksOf(results.map(({ score }) => score), criterion).forEach((rank, i) => results[i].rank = rank);
  return { frequencies, model: surveys.at(-1)!.model, criterion, results };
}

async function surveyAt(
  meshed: Model,
  moved: Candidate[],
  criterion: Criterion,
  options: PlacementOptions & { region?: Region },
): Promise<{ model: Model; results: Placed[] }> {
  const { region, coPolarisation, signal } = options, calibration = moved[0].antenna?.calibration;
  const candidates = mountAll({ ...meshed, boxes: [] }, moved, options);
  const usable = candidates.filter(({ refusal }) => !refusal);
  if (usable.length === 0) {
    throw new InputError(`The source can stand at none of the placements. ${candidates[0].refusal}`, {
      file: meshed.file,
      remedy: "Each row moves the source from where the case has it, turning it about the origin first.",
    });
  }
  const sources = usable.flatMap(({ dipole }) => dipole ?? []),
    antennas = usable.flatMap(({ antenna }) => antenna ?? []);
  const model = resolveSources({ ...meshed, boxes: [], sources, antennas });
  const feeds = [...model.sources.map((dipole) => pointFeed(dipoleFamily([dipole]))), ...antennas.map(antennaFeed)];
  const solved = await induce(model, feeds, options), patterns = await patternsOf(model, solved, options);

  const results: Placed[] = [];
  for (const candidate of candidates) {
    const { name, rotation, offset, position, refusal, dipole, antenna } = candidate, i = usable.indexOf(candidate);
    results.push({ name, rotation, offset, position, refusal });
    if (refusal) continue;
    checkpoint(options, "Figures", i / usable.length);
    const own = { ...model, sources: dipole ? [model.sources[i]] : [], antennas: antenna && [antenna] };
    const simulation = { ...simulationOf(own, [solved[i]], options, patterns[i]), port: name, calibration };
    const analysis = await analyseQuietly(simulation, { region, coPolarisation, calibration, signal });
    Object.assign(results.at(-1)!, { simulation, analysis, score: criterion.of(analysis) });
  }
  // A measured source's efficiency is not its own here, so only what is said of the region is passed on.
  warnOf([{ ...results.find(({ analysis }) => analysis)!.analysis!, efficiency: undefined }], { ...options, region });
  return { model: { ...model, sources: [], antennas: undefined }, results };
}
