/** The few exact rows that a frequency is checked on, and what currents make of them. */
import { seededRandom } from "../../common/random.ts";
import { sequence } from "../../geometry/clusters.ts";
import type { Model } from "../../geometry/model.ts";
import { openMedium } from "../../integrals/medium.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { Equation } from "../../scatter/equation.ts";
import { drawRows, type RowSample } from "../../scatter/fast/sample.ts";
import { rowsOf } from "../../scatter/rows.ts";
import { boxFamilies, incidentForm } from "../columns.ts";
import type { ResponseOptions } from "../response.ts";
import { delayFactors } from "./blend.ts";
import { type Anchor, TRIALS } from "./trials.ts";

/** What all the frequencies of one mesh share. */
export interface Setting {
  trials: Matrix;
  distances: Float64Array[];
  options: ResponseOptions;
}

/** A solved frequency's currents, moved to another with a multiple of their lag. */
export interface Term {
  anchor: Anchor;
  path: number;
}

/** Some terms on a sample of rows, each row with its weight. Columns go by box, then by term, then by trial. */
export interface Sampled {
  /** The terms X themselves. */
  currents: Matrix;
  /** A·X. */
  images: Matrix;
  /** The v of A·x = −v, by box and then by trial. */
  incident: Matrix;
}

/** The exact rows that a frequency is fitted on. */
const ROWS = 96;

/**
 * Half the rows are spread evenly. The rest go where the currents of the two nearest solved frequencies differ most,
 * so that a wire or a slot that resonates has its rows, however small it is.
 */
export function sampleRows([near, next]: Anchor[], { sizes, body }: Equation, { distances }: Setting): RowSample {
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
  return drawRows(runs, Math.min(ROWS, count), seededRandom(body.frequency));
}

/** Puts the terms through the sampled rows of a model's equation. */
export async function sampleTerms(
  model: Model,
  equation: Equation,
  sample: RowSample,
  terms: Term[],
  { trials, distances, options }: Setting,
): Promise<Sampled> {
  using medium = await openMedium(model, options);
  const rows = await rowsOf(equation, medium, sample.rows, { signal: options.signal });
  const incident = Matrix.zeros(sample.rows.length, trials.cols);
  for (const { family, first } of boxFamilies(model)) {
    using fields = await rows.tested(incidentForm(family, model));
    await multiply(fields, trials.rowRange(first, family.count), { into: incident, beta: 1 });
  }

  const currents = Matrix.zeros(sample.rows.length, terms.length * trials.cols);
  const images = await rows.times(currents.cols, (first, into) => {
    distances.forEach((all, box) =>
      terms.forEach(({ anchor, path }, t) => {
        const some = all.subarray(first, first + into.rows), step = { from: anchor.frequency, to: model.frequency };
        const term = into.columnRange(TRIALS * (box * terms.length + t), TRIALS)
          .assign(anchor.currents.block(first, TRIALS * box, into.rows, TRIALS));
        if (path !== 0) term.multiplyRows(delayFactors(some, step, [path], [[1, 0]]));
      })
    );
    sample.rows.forEach((n, i) => {
      if (n >= first && n < first + into.rows) currents.rowRange(i, 1).assign(into.rowRange(n - first, 1));
    });
  });

  return {
    currents: currents.scaleRows(sample.weights.map((weight, i) => weight / equation.sizes[sample.rows[i]])),
    images: images.scaleRows(sample.weights),
    incident: incident.scaleRows(sample.weights),
  };
}
