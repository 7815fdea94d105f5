/** How well a scan fits its model in a given pose, and which way the fit improves. */
import type { Basis } from "../../basis/basis.ts";
import type { ResponseOptions } from "../../basis/response.ts";
import { wavenumber } from "../../common/constants.ts";
import { dot, scale, subtract, unit, type Vector, vectorAt } from "../../common/vector.ts";
import { boxBounds } from "../../geometry/clearance.ts";
import { type Motion, movePoint } from "../../geometry/motion.ts";
import { plainPrior, weightedSpectrum } from "../../inference/plain.ts";
import { Posterior } from "../../inference/posterior.ts";
import type { Noise } from "../../inference/prior.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import { evenPositions, meanSquare } from "../../measurement/coverage.ts";
import type { Field } from "../../pattern/field.ts";
import { selectPositions } from "../../pattern/select.ts";
import { findBadReadings, predictionOf } from "../../causes/bad_readings.ts";
import { learnAntenna } from "../../learning/start.ts";
import { leavingOut, noiseAt } from "../../learning/noise.ts";
import { farView, openScene } from "../../learning/scene.ts";
import { antennaTerm, hasPatches } from "../../learning/antenna.ts";
import { leadingCurrents } from "../../learning/leading.ts";
import { isSource } from "../../learning/term.ts";
import { type CurrentModes, View } from "../../learning/view.ts";

/** A scan made ready for many trial poses, with only the currents that radiate well. */
export interface PoseProblem {
  basis: Basis;
  samples: Field;
  noise: Noise;
  modes: CurrentModes;
  options: ResponseOptions;
}

/** Currents that radiate less than this fraction of the best one say nothing about the pose. */
const MODE_CUT = 2e-3;
/** A stiff fit, as a fraction of the largest singular value, cannot hide a wrong pose in its weak currents. */
const SEARCH_STRENGTH = 0.05;
const SHIFTS_A_PRODUCT = 256;

export async function poseProblem(basis: Basis, samples: Field, options: ResponseOptions): Promise<PoseProblem> {
  const far = farView(new View(basis, samples, options));
  const modes = await leadingCurrents(
    [{ term: await antennaTerm(basis, 1), variances: Float64Array.of(1) }],
    [far],
    MODE_CUT,
  );
  const noise = noiseAt(samples, { byArea: true });
  return { basis, samples, noise, modes, options };
}

/** The modes with the variances that a large box's patches have in this pose. They make the best pose sharper. */
export async function patchedModes(problem: PoseProblem, motion: Motion): Promise<CurrentModes> {
  const { basis, samples, options } = problem;
  if (!hasPatches(basis)) return problem.modes;
  const scene = await openScene(new View(basis, samples, { ...options, motion }), { correct: ["model"] });
  using posterior = (await learnAntenna(scene, samples)).posterior;
  return await leadingCurrents(posterior.prior.blocks.filter(isSource), [scene.directions], MODE_CUT);
}

/** The same problem with about `most` of its positions. */
export function thinned(problem: PoseProblem, most: number): PoseProblem {
  const samples = selectPositions(problem.samples, evenPositions(problem.samples, most));
  return { ...problem, samples, noise: noiseAt(samples, { byArea: true }) };
}

/** The antenna alone, fitted in one pose. A greater evidence is a better pose. */
export async function fitInPose(problem: PoseProblem, motion: Motion): Promise<Posterior> {
  const { samples, noise, options } = problem;
  const columns = await columnsInPose(problem, motion);
  const readings = Matrix.vector(samples.values);
  const { variance, ...learnt } = await plainPrior(await weightedSpectrum(columns, noise), noise, readings);
  const antenna = { columns, sizes: [columns.cols], variances: Float64Array.of(variance), dispersion: 0 };
  return await Posterior.of({ blocks: [antenna], noise: learnt.noise }, readings, options.signal);
}

/** The problem without the readings that are bad in this pose. */
export async function withoutBadReadings(problem: PoseProblem, motion: Motion): Promise<PoseProblem> {
  using posterior = await fitInPose(problem, motion);
  const bad = await findBadReadings(problem.samples, predictionOf(posterior), meanSquare(problem.samples));
  return { ...problem, noise: leavingOut(problem.noise, bad) };
}

/**
 * A stiff fit's misfit, as count·log(misfit), for each further shift of the model. A shift by d is taken to multiply
 * each reading by exp(jk·ray·d) and no more, which holds while d is small beside the distance to the samples.
 */
export async function shiftMisfits(problem: PoseProblem, motion: Motion, shifts: Vector[]): Promise<number[]> {
  const { noise, basis: { model }, samples: { zone, positions, positionOf, values: readings } } = problem;
  const { left, values } = await weightedSpectrum(await columnsInPose(problem, motion), noise);
  const passed = values.map((value) => value / Math.hypot(value, SEARCH_STRENGTH * values[0]));
  const range = left.scaleColumns(passed).copy("single");
  const y = Matrix.vector(readings).copy().scaleRows(noise.shape.map((shape) => shape ** -0.5));
  const { data } = y.scale(1 / y.norm());
  const centre = zone === "near" ? movePoint(motion, boxBounds(model).middle) : [0, 0, 0] as const;
  const rays = [...positionOf].map((i) =>
    scale(unit(subtract(vectorAt(positions, i), centre)), wavenumber(model.frequency))
  );
  const misfits: number[] = [];
  for (let first = 0; first < shifts.length; first += SHIFTS_A_PRODUCT) {
    const some = shifts.slice(first, first + SHIFTS_A_PRODUCT), shifted = Matrix.zeros(rays.length, some.length);
    some.forEach((shift, j) =>
      rays.forEach((ray, i) => {
        const phase = dot(ray, shift), cosine = Math.cos(phase), sine = Math.sin(phase);
        shifted.set(i, j, data[2 * i] * cosine + data[2 * i + 1] * sine, data[2 * i + 1] * cosine - data[2 * i] * sine);
      })
    );
    const explained = await multiply(range, shifted, { left: "C", signal: problem.options.signal });
    for (const size of explained.columnNorms()) misfits.push(rays.length * Math.log(Math.max(1 - size ** 2, 1e-6)));
  }
  return misfits;
}

/**
 * Gauss-Newton's normal equations for moving from `motion` towards each of `nearby`, with the currents free to follow.
 * With C the changes in the fitted readings, they are the real parts of Cᴴ·K⁻¹·C·step = Cᴴ·K⁻¹·y, in units of evidence.
 */
export async function normalEquations(
  { basis, modes, samples, options }: PoseProblem,
  posterior: Posterior,
  motion: Motion,
  nearby: Motion[],
): Promise<{ curvature: Matrix; slope: Matrix }> {
  const amounts = posterior.mean(posterior.prior.blocks[0]).copy("single");
  const currents = { box: await multiply(modes.box, amounts), platform: await multiply(modes.platform, amounts) };
  const readingsIn = async (pose: Motion): Promise<Matrix> =>
    Matrix.vector(await new View(basis, samples, { ...options, motion: pose }).radiate(currents));
  const here = await readingsIn(motion);
  const changes = Matrix.zeros(here.rows, nearby.length, "double");
  for (const [j, pose] of nearby.entries()) changes.columnRange(j, 1).assign(await readingsIn(pose)).add(here, -1);
  return {
    curvature: await multiply(changes, await posterior.weigh(changes), { left: "C" }),
    slope: await multiply(changes, posterior.scores.columnRange(0, 1), { left: "C" }),
  };
}

function columnsInPose({ basis, samples, modes, options }: PoseProblem, motion: Motion): Promise<Matrix> {
  return new View(basis, samples, { ...options, motion }).readingsOfModes(modes);
}
