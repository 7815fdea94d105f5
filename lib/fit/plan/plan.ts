/** Where to measure, from the basis alone. */
import type { Basis } from "../../basis/basis.ts";
import type { ResponseOptions } from "../../basis/response.ts";
import { InputError } from "../../common/errors.ts";
import { checkpoint } from "../../common/run.ts";
import { modelRadius } from "../../geometry/clearance.ts";
import type { Dipole } from "../../geometry/model.ts";
import type { Points } from "../../pattern/field.ts";
import { anglesOf, commonRadius, sphereGrid } from "../../pattern/grid.ts";
import { nyquistCount, nyquistStep } from "../../pattern/nyquist.ts";
import { readingsByPosition, selectPositions, withinCone } from "../../pattern/select.ts";
import { barePoints, gapsBetween, singlePlaces, wholeCuts } from "./candidates.ts";
import { type Channel, type Evaluator, openChannel } from "./channel.ts";
import { stepWithin } from "../../pattern/directions.ts";
import { chooseGroups } from "./greedy.ts";
import type { Plan } from "./result.ts";
import { DEFAULT_TARGET } from "../reconstruct.ts";
import { matchingGrid } from "./regular_grid.ts";
import type { Alignment, Reconstruction } from "../result.ts";
import { atRadius } from "../../measurement/samples.ts";
import { shortPath, travelThrough } from "./travel.ts";

export interface PlanOptions extends Omit<ResponseOptions, "probe"> {
  /** How many positions to choose; with `cuts`, the most. Give this or `target`. */
  count?: number;
  /** The expected far-field error at which to stop. */
  target?: number;
  /** The RMS reading over the RMS noise, in dB. By default 40. */
  snr?: number;
  /** The points that the positioner can reach. By default a fine grid on the scan sphere. */
  candidates?: Points;
  /** In degrees. By default the case's. */
  thetaMax?: number;
  /** Chooses whole cuts of constant φ. */
  cuts?: boolean;
  /** Of the scan, in metres, where the candidates give none. By default the case's. */
  radius?: number;
  /** One probe, or one for each basis. */
  probe?: Dipole[] | (Dipole[] | undefined)[];
  /** Points that are measured already; the plan adds to them. */
  measured?: Points;
  /** The motion that takes the model to the range's frame, if it is known. */
  motion?: Alignment;
}

/** When to stop: at `most` positions, or at an error of `enough`. */
interface Goal {
  most: number;
  enough: number;
  /** The error that a fit found for the measured points. It rescales the plan's, which are a typical antenna's. */
  present?: number;
}

/** The most positions that a plan for a target holds. */
const MOST_POSITIONS = 5000;
/** The most that are suggested after a fit. */
const MOST_NEXT = 500;
const DEFAULT_SNR = 40;

/** Chooses positions for a basis, or one set of them for the bases of a band. */
export async function planSamples(bases: Basis | Basis[], options: PlanOptions): Promise<Plan> {
  const band = [bases].flat(), { count, target } = options;
  checkOptions(band, options);
  const plan = await choose(band, options, { most: count ?? MOST_POSITIONS, enough: target ?? 0 });
  if (target !== undefined && plan.expectedError > target) {
    options.onWarning?.(
      `The target of ${target} is out of reach: ${plan.count} positions are expected to give ` +
        `${plan.expectedError.toPrecision(2)}. Raise the SNR, or widen the candidates.`,
    );
  }
  return plan;
}

/** The next best points after a fit: those that should meet `target`, but at most as many again as it had. */
export async function planNext(
  fit: Reconstruction,
  options: ResponseOptions & { target?: number } = {},
): Promise<Plan> {
  const { basis, samples, estimate, thetaMax } = fit, { target = DEFAULT_TARGET } = options;
  const radius = commonRadius(samples, 1e-3), spherical = samples.angles && radius !== undefined;
  const most = Math.min(Math.max(samples.positions.length / 3, 10), MOST_NEXT);
  const candidates = spherical
    ? candidateGrid([basis], { count: 2 * most }, samples.zone === "near" ? radius : undefined)
    : gapsBetween(samples);
  const snr = Math.min(estimate.snrDb ?? DEFAULT_SNR, 60), motion = fit.alignment;
  const settings = { ...options, candidates, snr, thetaMax, measured: samples, motion };
  return await choose([basis], settings, { most, enough: target, present: estimate.total });
}

async function choose(band: Basis[], options: PlanOptions, { most, enough, present }: Goal): Promise<Plan> {
  const { scan } = band[0].model, { snr = DEFAULT_SNR, cuts } = options;
  const radius = options.radius ?? scan.radius, thetaMax = options.thetaMax ?? scan.thetaMax;
  const offered = options.candidates ?? { ...candidateGrid(band, options), zone: "unstated" as const };
  const candidates = withinCone(atRadius(barePoints(offered), radius), thetaMax);
  const measured = options.measured && atRadius(options.measured, radius);
  const groups = cuts ? wholeCuts(candidates) : singlePlaces(candidates, measured);
  checkCount(groups, candidates, options);

  const channels: (Channel & Evaluator)[] = [];
  for (const [i, basis] of band.entries()) {
    checkpoint(options, "Evaluating the candidates", i / band.length);
    channels.push(await openChannel(basis, candidates, measured, { ...options, snr, probe: probeFor(i, options) }));
  }

  const typical = (): number => Math.max(...channels.map(({ belief }) => belief.error));
  const first = present ?? typical(), factor = first / typical(), worst = (): number => factor * typical();
  const byPosition = readingsByPosition(candidates);
  const chosen: number[][] = [], progress: Plan["progress"] = [];
  let count = 0;
  for await (const group of chooseGroups(channels, groups.map((group) => group.flatMap((i) => byPosition[i])))) {
    if (count + groups[group].length > most && count > 0) break;
    chosen.push(groups[group]);
    progress.push({ count: count += groups[group].length, expectedError: worst() });
    if (worst() <= enough || count >= most) break;
    checkpoint(
      options,
      "Choosing points",
      Math.max(count / most, Math.log(worst() / first) / Math.log(enough / first)),
    );
  }
  const { expectedError } = progress.at(-1)!, phi = (cut: number[]): number => anglesOf(candidates, cut[1])[1];
  if (cuts) chosen.sort((a, b) => phi(a) - phi(b));
  // Every other cut is swept backwards.
  const unordered = selectPositions(candidates, chosen.flatMap((group, i) => i % 2 ? group.toReversed() : group));
  const points = { ...(cuts ? unordered : selectPositions(unordered, shortPath(unordered))), file: undefined };

  checkpoint(options, "Comparing with regular grids", 0);
  const regularGrid = measured ? undefined : await matchingGrid(channels, candidates, { count, expectedError });
  checkpoint(options, "Comparing with regular grids", 1);
  return {
    ...{ points, count, expectedError, progress, regularGrid, snrDb: snr, travel: travelThrough(points) },
    nyquistCount: Math.max(...band.map(({ model }) => nyquistCount(modelRadius(model), model.frequency))),
    cuts: cuts ? chosen.map(phi) : undefined,
  };
}

/** A grid that resolves the model's pattern, and offers a few times the positions that are wanted. */
function candidateGrid(band: Basis[], { count, cuts }: PlanOptions, radius?: number): Points {
  const resolving = Math.min(5, ...band.map(({ model }) => nyquistStep(modelRadius(model), model.frequency)));
  const step = stepWithin(Math.min(Math.max(resolving, 2), 150 / Math.sqrt(count ?? 1)));
  // A given count is shared evenly between the number of cuts and the positions on each.
  return sphereGrid([cuts && count ? stepWithin(Math.max(step, 220 / Math.sqrt(count))) : step, step], radius);
}

function probeFor(index: number, { probe }: PlanOptions): Dipole[] | undefined {
  return probe?.[0] && "kind" in probe[0] ? probe as Dipole[] : probe?.[index] as Dipole[] | undefined;
}

function checkOptions(band: Basis[], { count, target, snr }: PlanOptions): void {
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { remedy });
  };
  if (band.length === 0) refuse("There is no basis to plan for.", "Give at least one.");
  if ((count === undefined) === (target === undefined)) {
    refuse("A plan needs either a count or a target error.", "Give one of --count N and --target ERROR.");
  }
  if (count !== undefined && !(Number.isInteger(count) && count > 0)) {
    refuse(`A count of ${count} cannot be planned.`, "Give a whole number of positions, such as 80.");
  }
  if (target !== undefined && !(target > 0 && target < 1)) {
    refuse(`A target error of ${target} cannot be planned for.`, "Give a fraction, such as 0.01.");
  }
  if (Number.isNaN(snr)) refuse("The SNR is not a number.", "Give it in dB, such as 40.");
}

function checkCount(groups: number[][], { file }: Points, { count }: PlanOptions): void {
  const available = groups.flat().length, least = Math.min(...groups.slice(0, 1000).map((group) => group.length));
  if (available < (count ?? 1)) {
    throw new InputError(`The candidates offer only ${available} positions within reach.`, {
      file,
      remedy: "Ask for fewer, or give more candidates.",
    });
  }
  if (count !== undefined && count < least) {
    throw new InputError(`A whole cut has ${least} positions, which is more than the count of ${count}.`, {
      file,
      remedy: "The count is of positions, not cuts: raise it.",
    });
  }
}
