/** Where to measure: from the basis alone, or going on from a fit. */
import type { Basis } from "../basis/basis.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint } from "../common/run.ts";
import type { Learnt } from "../fit/learnt.ts";
import { DEFAULT_TARGET, type Reconstruction } from "../fit/result.ts";
import { fieldBall, modelRadius } from "../geometry/clearance.ts";
import { atRadius } from "../measurement/samples.ts";
import { evenDirections } from "../pattern/directions.ts";
import { sphericalPoints } from "../pattern/field.ts";
import { anglesOf, commonRadius } from "../pattern/grid.ts";
import { aboveGround } from "../pattern/ground.ts";
import { nyquistCount } from "../pattern/nyquist.ts";
import { selectPositions } from "../pattern/select.ts";
import { gapsBetween } from "./candidates.ts";
import { hinderedCourse, PHASE_FOUND_BELOW } from "./hindrances.ts";
import { checkPlanOptions, DEFAULT_SNR, MOST_POSITIONS, type PlanOptions, USUAL_MODEL_ERROR } from "./options.ts";
import { Planner } from "./planner.ts";
import { matchingGrid } from "./regular_grid.ts";
import type { Plan } from "./result.ts";
import { legsThrough, shortPath, travelThrough } from "./travel.ts";

/** When to stop: at `most` positions, or at an error of `enough`. */
interface Goal {
  most: number;
  enough: number;
  /** What a fit found of the measured points. Its error rescales the plan's. */
  fit?: { error: number; learnt?: Learnt };
}

/** The most that are suggested after a fit, and how many candidates there are for each. */
const NEXT = { most: 500, candidates: 5 };

/**
 * Chooses positions for a basis, or one set of them for the bases of a band.
 *
 * @param bases One for each frequency.
 * @param options The `count` of positions or the `target` error, and where the positioner can go.
 * @returns The points in the order to measure them, and the error to expect.
 * @example
 * ```ts
 * import { loadBasis, planSamples } from "nearfar";
 *
 * const plan = await planSamples(await loadBasis("x.basis"), { count: 20 });
 * console.log(plan.points.angles, plan.expectedError);
 * ```
 */
export async function planSamples(bases: Basis | Basis[], options: PlanOptions): Promise<Plan> {
  const band = [bases].flat();
  const { count, target } = options;
  checkPlanOptions(band, options);
  if ((count === undefined) === (target === undefined)) {
    throw new InputError("A plan needs either a count or a target error.", { remedy: "Give one of the two." });
  }
  const enough = Math.min(target ?? 0, options.noPhase ? PHASE_FOUND_BELOW : 1);
  const plan = await choose(band, options, { most: count ?? MOST_POSITIONS, enough });
  if (options.noPhase && plan.expectedError > PHASE_FOUND_BELOW) {
    options.onWarning?.(`The levels at ${plan.count} positions may be too few to find the phase. Plan more.`);
  }
  if (target !== undefined && plan.expectedError > target) {
    options.onWarning?.(
      `The target of ${target} is out of reach: ${plan.count} positions are expected to give ` +
        `${plan.expectedError.toPrecision(2)}. Raise the SNR, or widen the candidates.`,
    );
  }
  return plan;
}

/**
 * The next best points after a fit, with the terms and the variances that it learnt: those that should meet the target,
 * but at most as many again as it had.
 *
 * @param fit A result of `reconstruct`.
 * @param options The `target` error, by default 0.01.
 * @returns Points that the fit's samples do not have.
 * @example
 * ```ts
 * import { loadBasis, planNext, readSamples, reconstruct, thin } from "nearfar";
 *
 * const basis = await loadBasis("x.basis");
 * const fit = await reconstruct(basis, thin(await readSamples("scan.csv", { basis }), 60));
 * console.log((await planNext(fit)).count);
 * ```
 */
export async function planNext(
  fit: Reconstruction,
  options: ResponseOptions & { target?: number } = {},
): Promise<Plan> {
  const { basis, samples, estimate, thetaMax, region, alignment: motion } = fit;
  const radius = commonRadius(samples, 1e-3);
  const most = Math.min(Math.max(samples.positions.length / 3, 10), NEXT.most);
  const angles = evenDirections(Math.max(1000, NEXT.candidates * most)).angles.map(Math.round);
  const offered = samples.angles && radius !== undefined
    ? sphericalPoints(angles, samples.zone === "near" ? radius : undefined)
    : gapsBetween(samples);
  const candidates = aboveGround(offered, basis.model.ground);
  const snr = Math.min(estimate.snrDb ?? DEFAULT_SNR, 60);
  return await choose([basis], { ...options, candidates, snr, thetaMax, region, measured: samples, motion }, {
    most,
    enough: options.target ?? DEFAULT_TARGET,
    fit: { error: estimate.total, learnt: fit.learnt },
  });
}

async function choose(band: Basis[], options: PlanOptions, { most, enough, fit }: Goal): Promise<Plan> {
  const { model } = band[0];
  const { snr = DEFAULT_SNR, cuts, modelError } = options;
  const measured = options.measured && atRadius(options.measured, options.radius ?? model.scan.radius);
  const planner = Planner.open(band, { ...options, measured });
  const plain = await planner.course(band.map((basis) => ({ basis, learnt: fit?.learnt })), measured);
  const isHindered = options.noPhase || options.positionError;
  const course = isHindered ? await hinderedCourse(plain, options, measured) : plain;
  const which = modelError === undefined ? "expected" : "imperfect";
  const first = fit?.error ?? course.errors[which];

  const chosen: number[][] = [];
  const progress: Plan["progress"] = [];
  let count = 0;
  let imperfect = course.errors.imperfect;
  for await (const choice of course.choices) {
    if (count + choice.positions.length > most && count > 0) break;
    const expectedError = first * choice[which] / course.errors[which];
    chosen.push(choice.positions);
    progress.push({ count: count += choice.positions.length, expectedError });
    imperfect = choice.imperfect;
    if (expectedError <= enough || count >= most) break;
    checkpoint(
      options,
      "Choosing points",
      Math.max(count / most, Math.log(expectedError / first) / Math.log(enough / first)),
    );
  }
  const { expectedError } = progress.at(-1)!;
  const phi = (cut: number[]): number => anglesOf(planner.candidates, cut[1])[1];
  if (cuts) chosen.sort((a, b) => phi(a) - phi(b));
  // Every other cut is swept backwards.
  const unordered = selectPositions(
    planner.candidates,
    chosen.flatMap((group, i) => i % 2 ? group.toReversed() : group),
  );
  const ball = fieldBall(model);
  const points = { ...(cuts ? unordered : selectPositions(unordered, shortPath(unordered, ball))), file: undefined };
  const through = fit ? [] : legsThrough(points, ball);
  if (through.length > 0) {
    options.onWarning?.(
      `A straight leg to position ${through.slice(0, 10).join(", ")} may hit the platform: go round.`,
    );
  }

  checkpoint(options, "Comparing with regular grids", 0);
  const regularGrid = measured ? undefined : await matchingGrid(course.band, which, { count, expectedError });
  checkpoint(options, "Comparing with regular grids", 1);
  const allowance = fit || !model.platform ? 0 : modelError ?? USUAL_MODEL_ERROR;
  return {
    points,
    count,
    expectedError,
    imperfect: allowance > 0 ? { modelError: allowance, expectedError: imperfect } : undefined,
    progress,
    regularGrid,
    snrDb: snr,
    travel: travelThrough(points),
    nyquistCount: Math.max(...band.map(({ model }) => nyquistCount(modelRadius(model), model.frequency))),
    cuts: cuts ? chosen.map(phi) : undefined,
  };
}
