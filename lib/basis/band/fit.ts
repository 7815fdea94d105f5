/** The blend that best meets some exact rows of a frequency's own equation, and how nearly it meets them. */
import type { Model } from "../../geometry/model.ts";
import { dampedLeastSquares } from "../../linalg/damped.ts";
import { eigenHermitian, solveTriangular } from "../../linalg/decompose.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { gram } from "../../linalg/multiply.ts";
import { Equation } from "../../scatter/equation.ts";
import type { RowSample } from "../../scatter/fast/sample.ts";
import { type Blend, delayFactors } from "./blend.ts";
import { type Sampled, sampleRows, sampleTerms, type Setting } from "./sample.ts";
import { type Anchor, TRIALS } from "./trials.ts";

export interface Fit extends Omit<Blend, "error"> {
  /** For each box, the most that the residual should make of the far field's error, relative to the field. */
  bounds: number[];
  /** The largest residual of any box, over the field that is radiated. */
  residual: number;
}

/** What comes straight from the box has the path 1. The others let in standing waves, and what takes the long way. */
const PATHS = [0, 1, 2];

/** Of a term's norm. It keeps the weights from growing so large that they magnify what the solves left out. */
const DAMPING = 2e-4;

/** The most solved frequencies in a blend. */
const MOST_ANCHORS = 12;

/** A solve's own residual is worth finding once a blend's is under this many times the basis's tolerance. */
const NEARLY = 10;

/**
 * Fits the blend of the nearest solved frequencies.
 *
 * The fast solver does not meet the exact rows either, and misses them in nearly the same way at every frequency. That
 * is no error of the interpolation, so the blend is asked to leave the residual that the nearest solve left.
 */
export async function fitBlend(model: Model, solved: Anchor[], setting: Setting): Promise<Fit> {
  const gap = (anchor: Anchor): number => Math.abs(anchor.frequency - model.frequency);
  const anchors = solved.toSorted((a, b) => gap(a) - gap(b)).slice(0, MOST_ANCHORS), [near] = anchors;

  const equation = new Equation(model, near.record.formulation);
  const sample = near.own?.sample ?? sampleRows(anchors, equation, setting);
  const terms = anchors.flatMap((anchor) => PATHS.map((path) => ({ anchor, path })));
  const sampled = await sampleTerms(model, equation, sample, terms, setting);

  const plain = await fitTerms(sampled, anchors);
  if (near.record.solver !== "fast" || plain.residual > NEARLY * near.record.tolerance) return plain;

  near.own ??= { sample, residual: await residualOf(near, model, sample, setting) };
  using left = near.own.residual.copy();
  setting.distances.forEach((all, box) => {
    const some = Float64Array.from(sample.rows, (n) => all[n]), step = { from: near.frequency, to: model.frequency };
    left.columnRange(TRIALS * box, TRIALS).multiplyRows(delayFactors(some, step, [1], [[1, 0]]));
  });
  return await fitTerms({ ...sampled, incident: sampled.incident.add(left, -1) }, anchors);
}

/** A·x + v of a solve, at its own frequency. */
async function residualOf(anchor: Anchor, meshes: Model, sample: RowSample, setting: Setting): Promise<Matrix> {
  const model = { ...meshes, frequency: anchor.frequency }, equation = new Equation(model, anchor.record.formulation);
  const { images, incident } = await sampleTerms(model, equation, sample, [{ anchor, path: 0 }], setting);
  return images.add(incident);
}

async function fitTerms({ currents, images, incident }: Sampled, anchors: Anchor[]): Promise<Fit> {
  const from = anchors.map(({ frequency }) => frequency), terms = anchors.length * PATHS.length;
  const fit: Fit = { from, paths: PATHS, weights: [], bounds: [], residual: 0 };

  for (const box of anchors[0].radiated.keys()) {
    // The rows of all a box's trials are one list of equations for its weights.
    const listed = ({ rows, data }: Matrix, cols: number): Matrix =>
      new Matrix(TRIALS * rows, cols, data.subarray(2 * TRIALS * rows * cols * box)).copy("double");
    const design = listed(images, terms), damping = (DAMPING * design.norm()) ** 2 / terms;
    const { solution, residual, factor } = await dampedLeastSquares(design, listed(incident, 1).scale(-1), damping);
    fit.weights.push(anchors.map((_, i) => PATHS.map((_, p) => solution.get(i * PATHS.length + p, 0))));

    // A wrong current e radiates at most the power Re⟨e, r⟩ that its residual r gives it, and ‖e‖ ≤ ‖A⁻¹‖·‖r‖.
    const ringing = await ringingOf(listed(currents, terms), factor);
    const relative = residual.norm() / Math.min(anchors[0].radiated[box], anchors[1].radiated[box]);
    fit.bounds.push(Math.sqrt(Math.max(1, ringing)) * relative);
    fit.residual = Math.max(fit.residual, relative);
  }
  return fit;
}

/**
 * ‖A⁻¹‖, as far as blends X·w can show it: the largest ‖X·w‖/‖A·X·w‖, where ‖A·X·w‖ = ‖Lᴴ·w‖. It peaks at a resonance
 * that lies between the solved frequencies, since each of them holds a little of its current.
 */
async function ringingOf(x: Matrix, l: Matrix): Promise<number> {
  const whitened = await solveTriangular(l, x.adjoint(), { triangle: "lower" });
  return Math.sqrt((await eigenHermitian(await gram(whitened, "rows"))).values[0]);
}

/** Unknowns × trials: the currents that a fit gives. */
export function currentsOf(fit: Fit, to: number, solved: Anchor[], { distances }: Setting): Matrix {
  const sum = Matrix.zeros(solved[0].currents.rows, solved[0].currents.cols);
  fit.from.forEach((from, i) => {
    using part = solved.find(({ frequency }) => frequency === from)!.currents.copy();
    distances.forEach((each, box) => {
      const factors = delayFactors(each, { from, to }, fit.paths, fit.weights[box][i]);
      part.columnRange(TRIALS * box, TRIALS).multiplyRows(factors);
    });
    sum.add(part);
  });
  return sum;
}
