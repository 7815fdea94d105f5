/** A solution as the `Reconstruction` that scripts and reports use. */
import type { Basis } from "../basis/basis.ts";
import type { ProbeOptions } from "../basis/response.ts";
import { ETA } from "../common/constants.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import { norm, vectorAt } from "../common/vector.ts";
import { rowPowers } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { edgeOfScan, meanSquare, repeatSpread } from "../measurement/coverage.ts";
import { powerShareBeyond } from "../pattern/directivity.ts";
import { measuredRegion } from "../pattern/extent.ts";
import type { Field, Points } from "../pattern/field.ts";
import { sphereGrid } from "../pattern/grid.ts";
import { horizonStep } from "../geometry/ground.ts";
import { aboveGround, zeroUnderGround } from "../pattern/ground.ts";
import { sharesPhase, withOpenPhases } from "../pattern/levels.ts";
import { modesField } from "../waves/modes.ts";
import { absorbedBy } from "./absorbed.ts";
import { describeBadReadings } from "./advice.ts";
import { type Budget, budgetOf, errorsAt, sumOf } from "./errors.ts";
import { judge } from "./judge.ts";
import { exponential } from "../learning/learning.ts";
import { FOUND, openPhases, withoutTurns } from "./levels.ts";
import { remember } from "./learnt.ts";
import type { Radiation } from "../learning/radiation.ts";
import { DEFAULT_TARGET, type Reconstruction } from "./result.ts";
import { corrected, type Solution } from "./solution.ts";
import { type Remainder, remainderOf } from "./remainder.ts";
import type { Currents } from "../learning/term.ts";
import { View, type ViewOptions } from "../learning/view.ts";

/** With a smaller error than this over the whole sphere, no part of a fit is a guess. */
const LEAST_GUESS = 0.1;

const NO_PHASE = "The readings have no phase, and do not fix one. Measure more points, or at a second distance.";

/** The spherical waves that a solution leaves in its residual, if it may allow for a wrong model and has its phase. */
export function remainderAfter(solution: Solution): Promise<Remainder | undefined> {
  const { samples, learning: { scene } } = solution;
  if (!scene.correct.includes("model") || samples.phaseGroups) return Promise.resolve(undefined);
  const residual = withoutBad(corrected(samples, solution).add(solution.sources, -1), solution);
  return remainderOf(scene, { ...samples, values: residual.data as Float64Array });
}

/** The remainder's readings. Its waves do not hold inside their minimum sphere, so there it is left out. */
export function remainderAt(remainder: Remainder | undefined, points: Points): Matrix {
  const { zone, positions, positionOf } = points;
  const inside = (_: unknown, i: number): boolean => norm(vectorAt(positions, i)) < remainder!.waves.minimumRadius!;
  if (!remainder || (zone === "near" && Array.from({ length: positions.length / 3 }).some(inside))) {
    return Matrix.zeros(positionOf.length, 1, "double");
  }
  return Matrix.vector(modesField(remainder.waves, points).values);
}

/** What is asked of a result. */
export interface OutcomeOptions extends RunOptions {
  target?: number;
  thetaMax?: number;
  align?: boolean;
  motion?: unknown;
}

/** It frees the solution's posteriors. */
export async function outcomeOf(solution: Solution, options: OutcomeOptions): Promise<Reconstruction> {
  const { learning, posterior, samples, badReadings, conjugated } = solution;
  const { scene } = learning;
  const { basis, whole: { options: { backend, motion } } } = scene;
  const { frequency, ground } = basis.model;
  checkpoint(options, "Estimating the error", 0);

  const remainder = await remainderAfter(solution);
  const radiation = await learning.radiation(posterior);
  const field = await fieldOf(basis, radiation, remainder, samples.port);
  const pattern = await field.fieldAt(await radiation.pattern(), { signal: options.signal });
  const fitted = solution.sources.copy().add(remainderAt(remainder, samples)).add(solution.added)
    .multiplyRows(exponential(solution.logGain, 1));
  const readings = Matrix.vector(samples.values);
  const residual = withoutBad(fitted.copy().add(readings, -1), solution).norm() /
    withoutBad(readings.copy(), solution).norm();
  checkpoint(options, "Estimating the error", 0.5);

  const budget = await budgetOf(solution);
  const thetaMax = unmeasuredBeyond(basis, samples, options.thetaMax);
  const { target = DEFAULT_TARGET, align = false } = options;
  const circumstances = { pattern, remainder, budget, residual, thetaMax, target, searched: align || !!options.motion };
  const { warnings, unresolved, ...judgement } = await judge(solution, circumstances);
  for (const warning of [...describeBadReadings(samples, badReadings), ...warnings]) options.onWarning?.(warning);

  // The model usually tells the field where the scan did not look, and then those directions count as any others do.
  const { total, levels = total } = judgement.estimate;
  const doubted = scene.region !== undefined || levels > LEAST_GUESS;
  const phase = !samples.phaseGroups ? "measured" : total > FOUND ? "unknown" : "retrieved";
  const lost = phase === "unknown";
  const turning = samples.phaseGroups && { read: radiation.read, lost, joined: !lost || sharesPhase(samples) };
  const beyond = doubted ? measuredRegion(samples, ground ? 90 : 180) : undefined;
  const floors = { far: unresolved * meanSquare(aboveGround(pattern, ground)), near: unresolved * meanSquare(samples) };
  const learnt = await remember(learning);
  posterior[Symbol.dispose]();
  learning.posterior[Symbol.dispose]();
  checkpoint(options, "Estimating the error", 1);

  return {
    basis,
    samples,
    frequency,
    port: samples.port,
    radius: radiation.radius,
    // The remainder's waves are about the origin.
    ball: remainder ? undefined : radiation.ball,
    floor: ground !== undefined,
    horizonStep: horizonStep(basis.model),
    phase,
    unseen: lost ? { beyond, phase: NO_PHASE } : beyond && { beyond },
    method: scene.method ?? 1,
    fitted: fitted.data as Float64Array,
    residual,
    singularValues: (await scene.spectrum()).values,
    ...judgement,
    ...conjugated && { conjugated },
    badReadings,
    alignment: motion,
    region: scene.region,
    thetaMax,
    unmeasuredPowerShare: thetaMax === undefined ? undefined : powerShareBeyond(pattern, thetaMax),
    poleSpread: samples.phaseGroups ? undefined : repeatSpread(samples, badReadings.map(({ reading }) => reading)),
    learnt,
    ...field,
    farField: farFieldOf(field.fieldAt, basis, lost ? samples : undefined),
    ...await absorbedBy(basis, radiation.currents, budget),
    ...errorsOf(basis, budget, floors, { backend, motion }, turning),
    on: onOtherBasis(radiation.currents, budget, floors, { backend, motion }, samples.port),
  };
}

// A result keeps what the next three functions are given, so that is neither the scene nor the posterior.

async function fieldOf(
  basis: Basis,
  { read, currents }: Pick<Radiation, "read" | "currents">,
  remainder?: Remainder,
  port?: string,
): Promise<Pick<Reconstruction, "fieldAt" | "currents">> {
  const { frequency, ground, platform } = basis.model;
  const fieldAt = async <P extends Points>(points: P, run: ProbeOptions = {}): Promise<P & Field> => {
    run.signal?.throwIfAborted();
    const values = await read(points, run);
    if (remainder && !run.probe) Matrix.vector(values).add(remainderAt(remainder, points));
    const zone = points.zone === "near" ? "near" : "far";
    return { ...points, zone, values: zeroUnderGround(values, points, ground), frequency, port, times: undefined };
  };

  const platformCurrent = await multiply(basis.platformCurrents, currents.platform);
  return {
    fieldAt,
    currents: () => ({
      platform: platform && Float64Array.from(platformCurrent.data.subarray(0, 2 * platform.rwg.count)),
      boxes: boxCurrents(basis, currents),
    }),
  };
}

/** It holds no more of the phase than `levels` do, if they are the samples of a fit that did not find it. */
function farFieldOf(fieldAt: Reconstruction["fieldAt"], { model }: Basis, levels?: Field): Reconstruction["farField"] {
  return async ({ step = 1, ...run } = {}) => {
    const far = await fieldAt(aboveGround(sphereGrid(step), model.ground), run);
    return levels ? withOpenPhases(far, levels) : far;
  };
}

/** `floors` are the variances of the model's error that no term describes. If the phase is `lost`, the draws are of the levels. */
function errorsOf(
  basis: Basis,
  budget: Budget,
  floors: { near: number; far: number },
  pose: ViewOptions,
  turning?: { read: Radiation["read"]; lost: boolean; joined: boolean },
): Pick<Reconstruction, "errorsAt" | "uncertaintyAt"> {
  const drawsAt = async (
    points: Points,
    { cause, levels, ...run }: Parameters<Reconstruction["errorsAt"]>[1] = {},
  ): Promise<Matrix> => {
    const wanted = [...budget].filter(([label]) => label === (cause ?? label));
    const floor = (cause ?? "model") === "model" ? floors[points.zone === "near" ? "near" : "far"] : 0;
    const view = View.outside(basis, points, { ...run, ...pose });
    if (!turning || !(turning.lost || levels)) {
      return await errorsAt(
        view,
        sumOf(wanted.map(([, part]) => part)),
        floor,
      );
    }

    const field = Matrix.vector(await turning.read(points, run));
    const levelsOf = async (label: string, variance: number): Promise<Matrix> => {
      const parts = wanted.filter(([own]) => (own === "phase") === (label === "phase")).map(([, part]) => part);
      return withoutTurns(
        field,
        await errorsAt(view, sumOf(parts), variance),
        openPhases(points, turning.joined),
        label,
      );
    };
    return (await levelsOf("others", floor)).add(await levelsOf("phase", 0));
  };
  return {
    uncertaintyAt: async (points, run) => rowPowers(await drawsAt(points, run)).map(Math.sqrt),
    async errorsAt(points, run): Promise<Float64Array[]> {
      const draws = await drawsAt(points, run);
      const drawn = (_: unknown, j: number): Float64Array =>
        zeroUnderGround(Float64Array.from(draws.column(j)), points, basis.model.ground);
      return Array.from({ length: draws.cols }, drawn);
    },
  };
}

function onOtherBasis(
  currents: Currents,
  budget: Budget,
  floors: { near: number; far: number },
  pose: ViewOptions,
  port?: string,
): Reconstruction["on"] {
  return async (basis) => {
    const read: Radiation["read"] = (points, run) => View.outside(basis, points, { ...run, ...pose }).radiate(currents);
    const field = await fieldOf(basis, { read, currents }, undefined, port);
    return {
      ...field,
      farField: farFieldOf(field.fieldAt, basis),
      ...await absorbedBy(basis, currents, budget),
      ...errorsOf(basis, budget, floors, pose),
    };
  };
}

function withoutBad(readings: Matrix, { badReadings }: Solution): Matrix {
  for (const { reading } of badReadings) readings.set(reading, 0, 0, 0);
  return readings;
}

/** The θ beyond which there is space that was not measured. */
function unmeasuredBeyond({ model }: Basis, samples: Field, thetaMax = model.scan.thetaMax): number | undefined {
  const end = model.ground ? 90 : 180;
  return edgeOfScan(samples, end) ?? (thetaMax !== undefined && thetaMax < end ? thetaMax : undefined);
}

function boxCurrents({ model }: Basis, { box }: Currents): { electric: Float64Array; magnetic: Float64Array }[] {
  let at = 0;
  return model.boxes.map(({ rwg }) => {
    const next = (factor: number): Float64Array =>
      Float64Array.from(box.data.subarray(at, at += 2 * rwg.count), (value) => value * factor);
    return { electric: next(1), magnetic: next(ETA) };
  });
}
