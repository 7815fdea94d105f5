/** How well a scan fits its model in a given pose, and which way the fit improves. */
import type { Basis } from "../../basis/basis.ts";
import { radiate, respond, type ResponseOptions } from "../../basis/response.ts";
import { wavenumber } from "../../common/constants.ts";
import { add, dot, scale, subtract, unit, type Vector, vectorAt } from "../../common/vector.ts";
import { boundsOf, joinMeshes } from "../../geometry/mesh.ts";
import { type Motion, movePoint } from "../../geometry/motion.ts";
import { truncatedSvd } from "../../linalg/compress.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { Field } from "../../pattern/field.ts";
import { columnsOf, type Currents, currentsOf, designAt, readingsOf } from "../columns.ts";
import { evenSubset, type Observations, weighByDensity } from "../../measurement/coverage.ts";
import { evenDirections } from "../../pattern/directions.ts";
import { fieldInModelFrame, pointsInModelFrame, valuesInRangeFrame } from "../../measurement/frame.ts";
import { decompose } from "../spectrum.ts";
import { fitLeavingOutBad } from "../system.ts";
import { type Tikhonov, tikhonov } from "../tikhonov.ts";

/** A scan made ready for many trial poses: no more samples than needed, and only the currents that radiate well. */
export interface PoseProblem extends Observations {
  basis: Basis;
  modes: Currents;
  options: ResponseOptions;
}

/** A fit in one pose. A greater `evidence` is a better pose. */
export interface PosedFit {
  evidence: number;
  solver: Tikhonov;
}

const MOST_POSITIONS = 1700;
/** Currents that radiate less than this fraction of the best one say nothing about the pose. */
const MODE_CUT = 2e-3;
/** A stiff fit, as a fraction of the largest singular value, cannot hide a wrong pose in its weak currents. */
const SEARCH_STRENGTH = 0.05;
const SHIFTS_A_PRODUCT = 256;

export async function poseProblem(basis: Basis, scan: Field, options: ResponseOptions): Promise<PoseProblem> {
  const columns = columnsOf(basis), samples = evenSubset(scan, MOST_POSITIONS);
  const directions = evenDirections(Math.min(Math.max(500, columns.scales.length), 1500));
  using far = await designAt(columns, directions, { ...options, probe: undefined });
  const { vh } = await truncatedSvd(far, { tolerance: MODE_CUT }, options.signal);
  return { ...weighByDensity(samples), basis, modes: await currentsOf(columns, vh.adjoint()), options };
}

export async function fitInPose(problem: PoseProblem, motion: Motion): Promise<PosedFit> {
  const { design, samples } = await evaluate(problem, motion);
  const solver = await tikhonov(design, { samples, weights: problem.weights }, problem.options);
  return { evidence: solver.evidence * design.rows, solver };
}

/** The problem without the readings that are bad in this pose. */
export async function withoutBadReadings(problem: PoseProblem, motion: Motion): Promise<PoseProblem> {
  const { design, samples } = await evaluate(problem, motion);
  const { observations } = await fitLeavingOutBad(design, { samples, weights: problem.weights }, problem.options);
  return { ...problem, weights: observations.weights };
}

/**
 * A stiff fit's misfit, as count·log(misfit), for each further shift of the model. A shift by d is taken to multiply
 * each reading by exp(jk·ray·d) and no more, which holds while d is small beside the distance to the samples.
 */
export async function shiftMisfits(problem: PoseProblem, motion: Motion, shifts: Vector[]): Promise<number[]> {
  const { weights, basis: { model }, samples: { zone, positions, positionOf } } = problem;
  const { design, samples } = await evaluate(problem, motion), k = wavenumber(model.frequency);
  const { left, values } = await decompose(design.copy("double").scaleRows(weights));
  const passed = values.map((value) => value / Math.hypot(value, SEARCH_STRENGTH * values[0]));
  const range = left.scaleColumns(passed).copy("single");
  const y = Matrix.vector(samples.values).copy().scaleRows(weights), data = y.scale(1 / y.norm()).data;
  const { min, max } = boundsOf(joinMeshes(model.boxes.map(({ mesh }) => mesh)).vertices);
  const centre = zone === "near" ? movePoint(motion, scale(add(min, max), 0.5)) : [0, 0, 0] as const;
  const rays = [...positionOf].map((i) => scale(unit(subtract(vectorAt(positions, i), centre)), k));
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
 * Gauss-Newton's normal equations for moving from `motion` towards each of `nearby`, with the currents free to follow
 * (variable projection): the real parts of `curvature`·step = `slope`, in units of evidence.
 */
export async function normalEquations(
  { basis, modes, samples, weights, options }: PoseProblem,
  { solver }: PosedFit,
  motion: Motion,
  nearby: Motion[],
): Promise<{ curvature: Matrix; slope: Matrix }> {
  const unknowns = solver.unknowns.copy("single"), { frequency } = basis.model;
  const box = Float64Array.from((await multiply(modes.box, unknowns)).data);
  const platform = Float64Array.from((await multiply(modes.platform, unknowns)).data);
  const readingsIn = async (pose: Motion): Promise<Matrix> => {
    const values = await radiate(basis, { box, platform }, pointsInModelFrame(samples, pose), options);
    const inRange = { ...samples, values: valuesInRangeFrame(values, samples, pose, frequency) };
    return Matrix.vector(fieldInModelFrame(inRange, motion, frequency).values);
  };
  const here = await readingsIn(motion), changes = Matrix.zeros(weights.length, nearby.length, "double");
  for (const [j, pose] of nearby.entries()) changes.columnRange(j, 1).assign(await readingsIn(pose)).add(here, -1);
  const { residuals } = await solver.solve(changes), alpha = 1 / solver.noiseVariance;
  changes.scaleRows(weights);
  return {
    curvature: await multiply(changes, residuals, { left: "C", alpha }),
    slope: await multiply(changes, solver.residuals, { left: "C", alpha }),
  };
}

async function evaluate(problem: PoseProblem, motion: Motion): Promise<{ design: Matrix; samples: Field }> {
  const { basis, modes, options } = problem,
    samples = fieldInModelFrame(problem.samples, motion, basis.model.frequency);
  const response = await respond(basis, samples, options);
  using _direct = response.direct, _scattered = response.scattered;
  return { design: await readingsOf(modes, response), samples };
}
