/** Where to measure, from the basis alone. */
import type { Basis } from "../basis/basis.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint } from "../common/run.ts";
import { checkOutside, modelRadius } from "../geometry/clearance.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Matrix } from "../linalg/matrix.ts";
import type { Points } from "../pattern/field.ts";
import { anglesOf, commonRadius, sphereGrid } from "../pattern/grid.ts";
import { nyquistCount, nyquistStep } from "../pattern/nyquist.ts";
import { readingsByPosition, selectPositions } from "../pattern/select.ts";
import { Belief } from "./belief.ts";
import { barePoints, gapsBetween, singlePlaces, wholeCuts } from "./candidates.ts";
import { columnsOf, designAt } from "./columns.ts";
import { edgeOfScan } from "./coverage.ts";
import { evenDirections, GRID_STEPS, stepWithin } from "./directions.ts";
import { pointsInModelFrame } from "./frame.ts";
import { type Channel, channelOf, chooseGroups, explain } from "./greedy.ts";
import type { Plan } from "./plan_result.ts";
import { DEFAULT_TARGET } from "./reconstruct.ts";
import type { Alignment, Reconstruction } from "./result.ts";
import { atRadius, withinCone } from "./samples.ts";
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

/** The most positions that a plan for a target holds. */
const MOST_POSITIONS = 5000;
/** Regular grids are tried up to this many times the plan's size. */
const MOST_GRID_RATIO = 12;
const DIRECTIONS = 500;

/** Chooses positions for a basis, or one set of them for the bases of a band. */
export async function planSamples(bases: Basis | Basis[], options: PlanOptions): Promise<Plan> {
  const band = [bases].flat(), { count, target } = options;
  checkOptions(band, options);
  const plan = await choose(band, options, count ?? MOST_POSITIONS, () => target ?? 0);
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
  const most = Math.min(Math.max(samples.positions.length / 3, 10), MOST_POSITIONS);
  const candidates = spherical
    ? candidateGrid([basis], { count: 2 * most }, samples.zone === "near" ? radius : undefined)
    : gapsBetween(samples);
  const snr = Math.min(estimate.snrDb ?? 40, 60), motion = fit.alignment;
  const settings = { ...options, candidates, snr, thetaMax, measured: samples, motion };
  // The plan's errors are those of a typical antenna, so they are scaled to what the fit found for this one.
  return await choose([basis], settings, most, (present) => present * target / estimate.total);
}

async function choose(band: Basis[], options: PlanOptions, most: number, goal: (now: number) => number): Promise<Plan> {
  const { scan } = band[0].model, { snr = 40, cuts, signal, backend } = options;
  const radius = options.radius ?? scan.radius, thetaMax = options.thetaMax ?? scan.thetaMax;
  const offered = options.candidates ?? { ...candidateGrid(band, options), zone: "unstated" as const };
  const candidates = withinCone(atRadius(barePoints(offered), radius), thetaMax);
  const measured = options.measured && atRadius(options.measured, radius);
  const groups = cuts ? wholeCuts(candidates) : singlePlaces(candidates, measured);
  checkCount(groups, candidates, options);

  const evaluate = (i: number, points: Points): Promise<Matrix> => {
    const moved = pointsInModelFrame(points, options.motion);
    if (moved.zone === "near") checkOutside(band[i].model, moved.positions, points.file);
    return designAt(columnsOf(band[i]), moved, { signal, backend, probe: probeFor(i, options) });
  };
  const channels: Channel[] = [];
  for (const [i, basis] of band.entries()) {
    checkpoint(options, "Evaluating the candidates", i / band.length);
    const design = await evaluate(i, candidates);
    using far = await designAt(columnsOf(basis), evenDirections(DIRECTIONS), { signal, backend });
    const noise = design.norm() ** 2 / design.rows * 10 ** (-Math.min(snr, 100) / 10);
    const channel = channelOf(new Belief(far.copy("double"), noise), design);
    if (measured) await explain(channel, await channel.belief.start(await evaluate(i, measured)));
    channels.push(channel);
  }

  const worst = (): number => Math.max(...channels.map(({ belief }) => belief.error));
  const first = worst(), enough = goal(first), byPosition = readingsByPosition(candidates);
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

  const gridError = async (grid: Points): Promise<number> => {
    let error = 0;
    for (const [i, { belief: { far, noise } }] of channels.entries()) {
      const belief = new Belief(far, noise);
      await belief.start(await evaluate(i, grid));
      error = Math.max(error, belief.error);
    }
    return error;
  };
  checkpoint(options, "Comparing with regular grids", 0);
  const sphere = measured ? undefined : commonRadius(candidates, 1e-3), edge = thetaMax ?? edgeOfScan(candidates);
  const regularGrid = sphere === undefined ? undefined : await matchingGrid(
    (step) => withinCone(sphereGrid(step, candidates.zone === "near" ? sphere : undefined), edge),
    gridError,
    { count, expectedError },
  );
  checkpoint(options, "Comparing with regular grids", 1);
  return {
    ...{ points, count, expectedError, progress, regularGrid, snrDb: snr, travel: travelThrough(points) },
    nyquistCount: Math.max(...band.map(({ model }) => nyquistCount(modelRadius(model), model.frequency))),
    cuts: cuts ? chosen.map(phi) : undefined,
  };
}

/** The coarsest regular grid that does as well as the plan, by bisection over the steps. */
async function matchingGrid(
  gridOf: (step: number) => Points,
  errorOf: (grid: Points) => Promise<number>,
  plan: { count: number; expectedError: number },
): Promise<Plan["regularGrid"]> {
  const size = (step: number): number => (180 / step + 1) * 360 / step;
  let steps = GRID_STEPS.filter((step) => size(step) >= plan.count / 2 && size(step) <= MOST_GRID_RATIO * plan.count);
  let best: Plan["regularGrid"];
  while (steps.length > 0) {
    const middle = (steps.length - 1) >> 1,
      step = steps[middle],
      grid = gridOf(step),
      expectedError = await errorOf(grid);
    if (expectedError <= plan.expectedError) best = { step, count: grid.positions.length / 3, expectedError };
    steps = expectedError <= plan.expectedError ? steps.slice(0, middle) : steps.slice(middle + 1);
  }
  return best;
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
