/** The blend that best meets some exact rows of a frequency's own equation, and how nearly it meets them. */
import { seededRandom } from "../../common/random.ts";
import { sequence } from "../../geometry/clusters.ts";
import type { Model } from "../../geometry/model.ts";
import type { Medium } from "../../integrals/medium.ts";
import { dampedLeastSquares } from "../../linalg/damped.ts";
import { eigenHermitian, solveTriangular } from "../../linalg/decompose.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { gram, multiply } from "../../linalg/multiply.ts";
import { Equation } from "../../scatter/equation.ts";
import { drawRows, type RowSample } from "../../scatter/fast/sample.ts";
import { rowsOf } from "../../scatter/rows.ts";
import { boxFamilies, incidentForm } from "../columns.ts";
import { type Blend, delayFactors } from "./blend.ts";
import { type Anchor, TRIALS } from "./trials.ts";

/** What all the frequencies of one mesh share. */
export interface Setting {
  trials: Matrix;
  distances: Float64Array[];
  signal?: AbortSignal;
}

export interface Fit extends Omit<Blend, "error"> {
  /** For each box, the most that the residual should make of the far field's error, relative to the field. */
  bounds: number[];
  /** The largest residual of any box, over the field that is radiated. */
  residual: number;
}

/** The exact rows that a frequency is fitted on. */
const ROWS = 96;

/** What comes straight from the box has the path 1. The others let in standing waves, and what takes the long way. */
const PATHS = [0, 1, 2];

/** Of a term's norm. It keeps the weights from growing so large that they magnify what the solves left out. */
const DAMPING = 2e-4;

/** The most solved frequencies in a blend. */
const MOST_ANCHORS = 12;

/** Fits the blend of the nearest solved frequencies. */
export async function fitBlend(model: Model, medium: Medium, solved: Anchor[], setting: Setting): Promise<Fit> {
  const { frequency } = model, { trials, distances, signal } = setting;
  const gap = (anchor: Anchor): number => Math.abs(anchor.frequency - frequency);
  const anchors = solved.toSorted((a, b) => gap(a) - gap(b)).slice(0, MOST_ANCHORS);

  const equation = new Equation(model, anchors[0].record.formulation);
  const sample = sampleRows(anchors, equation.sizes, distances, frequency);
  const rows = await rowsOf(equation, medium, sample.rows, { signal });
  const incident = Matrix.zeros(sample.rows.length, trials.cols);
  for (const { family, first } of boxFamilies(model)) {
    using fields = await rows.tested(incidentForm(family, model));
    await multiply(fields, trials.rowRange(first, family.count), { into: incident, beta: 1 });
  }
  incident.scaleRows(sample.weights);

  const terms = anchors.flatMap((anchor) => PATHS.map((path) => ({ anchor, path })));
  using currents = Matrix.zeros(sample.rows.length, terms.length * trials.cols);
  using images = await rows.times(currents.cols, (first, into) => {
    distances.forEach((all, box) =>
      terms.forEach(({ anchor, path }, t) => {
        const some = all.subarray(first, first + into.rows), step = { from: anchor.frequency, to: frequency };
        into.columnRange(TRIALS * (box * terms.length + t), TRIALS)
          .assign(anchor.currents.block(first, TRIALS * box, into.rows, TRIALS))
          .multiplyRows(delayFactors(some, step, [path], [[1, 0]]));
      })
    );
    sample.rows.forEach((n, i) => {
      if (n >= first && n < first + into.rows) currents.rowRange(i, 1).assign(into.rowRange(n - first, 1));
    });
  });
  images.scaleRows(sample.weights);
  currents.scaleRows(sample.weights.map((weight, i) => weight / equation.sizes[sample.rows[i]]));

  const fit: Fit = {
    from: anchors.map(({ frequency }) => frequency),
    paths: PATHS,
    weights: [],
    bounds: [],
    residual: 0,
  };
  for (const box of distances.keys()) {
    // The rows of all a box's trials are one list of equations for its weights.
    const listed = ({ rows, data }: Matrix, cols: number): Matrix =>
      new Matrix(TRIALS * rows, cols, data.subarray(2 * TRIALS * rows * cols * box)).copy("double");
    const design = listed(images, terms.length), damping = (DAMPING * design.norm()) ** 2 / terms.length;
    const { solution, residual, factor } = await dampedLeastSquares(design, listed(incident, 1).scale(-1), damping);
    fit.weights.push(anchors.map((_, i) => PATHS.map((_, p) => solution.get(i * PATHS.length + p, 0))));

    // A wrong current e radiates at most the power Re⟨e, r⟩ that its residual r gives it, and ‖e‖ ≤ ‖A⁻¹‖·‖r‖.
    const ringing = await ringingOf(listed(currents, terms.length), factor);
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

/**
 * Half the rows are spread evenly. The rest go where the currents of the two nearest solved frequencies differ most,
 * so that a wire or a slot that resonates has its rows, however small it is.
 */
function sampleRows([near, next]: Anchor[], sizes: Float64Array, distances: Float64Array[], seed: number): RowSample {
  const count = sizes.length, merits = new Float64Array(count).fill(distances.length / count);
  distances.forEach((each, box) => {
    const factors = delayFactors(each, { from: next.frequency, to: near.frequency }, [1], [[1, 0]]);
    using change = next.currents.columnRange(TRIALS * box, TRIALS).copy().multiplyRows(factors)
      .add(near.currents.columnRange(TRIALS * box, TRIALS), -1).scaleRows(sizes.map((size) => 1 / size));
    using byUnknown = change.transpose();
    const whole = change.norm();
    byUnknown.columnNorms().forEach((norm, n) => merits[n] += (norm / whole) ** 2);
  });

  const from = sequence(count), runs = Array.from(merits, (merit, first) => ({ from, first, count: 1, merit }));
  return drawRows(runs, Math.min(ROWS, count), seededRandom(seed));
}
