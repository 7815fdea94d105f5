/** What a plan takes the antenna and the range to be: the terms of a fit, with typical variances or learnt ones. */
import { seededRandom } from "../common/random.ts";
import type { Learnt } from "../fit/learnt.ts";
import { antennaTerm } from "../fit/terms/antenna.ts";
import { skinTerm } from "../fit/terms/dipoles.ts";
import type { SourceTerm } from "../fit/terms/term.ts";
import type { View } from "../fit/view.ts";
import { deviationsOf } from "../inference/prior.ts";
import { truncatedSvd } from "../linalg/compress.ts";
import { Matrix } from "../linalg/matrix.ts";

/** Columns at any view, for coefficients of unit variance and noise of unit variance. */
export interface Assumptions {
  /** Of what is believed to be there. */
  expected(view: View): Promise<Matrix>;
  /** Of a difference from the model that may be there too. */
  possible?(view: View): Promise<Matrix>;
}

/** Fields under this fraction of the noise are left out. */
const NEGLIGIBLE = 0.1;
/** A term spread over the model is played by this many random sums of its columns. */
const MOST_SUMS = 800;

/** A random antenna in the boxes, read with this ratio of signal to noise in dB. `sample` is typical of the readings. */
export async function typicalTerms(sample: View, snr: number): Promise<Learnt> {
  const term = await antennaTerm(sample.basis, 1);
  const signal = meanPower(await sample.columnsOf(term));
  return {
    sources: [{ term, variances: Float64Array.of(1) }],
    signal,
    noise: signal * 10 ** (-Math.min(snr, 100) / 10),
  };
}

/** `modelError` is the RMS of the field that the platform's skin may add, relative to the whole field. */
export async function assume(
  { sources, signal, noise }: Learnt,
  modelError: number,
  sample: View,
  far: View,
): Promise<Assumptions> {
  const makers: Assumptions["expected"][] = [];
  for (const { term, variances } of sources) {
    const deviations = deviationsOf({ sizes: term.sizes, variances }).map((deviation) => deviation / Math.sqrt(noise));
    makers.push(
      term.name === "antenna" ? await leadingFields(term, deviations, sample, far) : randomSums(term, deviations),
    );
  }
  const expected = async (view: View): Promise<Matrix> =>
    Matrix.beside(await Promise.all(makers.map((make) => make(view))));
  const skin = modelError > 0 ? await skinTerm(sample.basis) : undefined;
  if (!skin) return { expected };
  const columns = await sample.columnsOf(skin);
  const deviation = modelError * Math.sqrt(signal / noise / meanPower(columns));
  return { expected, possible: randomSums(skin, new Float64Array(columns.cols).fill(deviation)) };
}

/** A box has many times more functions than fields that it can radiate. */
async function leadingFields(
  term: SourceTerm,
  deviations: Float64Array,
  sample: View,
  far: View,
): Promise<Assumptions["expected"]> {
  const [near, distant] = [await sample.columnsOf(term), await far.columnsOf(term)].map((columns) =>
    columns.copy().scaleColumns(deviations)
  );
  const level = meanPower(near);
  using both = Matrix.stacked([near, distant.scale(Math.sqrt(level / meanPower(distant)))]);
  const { vh } = await truncatedSvd(
    both,
    { tolerance: Math.min(NEGLIGIBLE / Math.sqrt(level), 0.01) },
    sample.options.signal,
  );
  const { box, platform } = await term.currentsOf(vh.adjoint().scaleRows(deviations));
  return (view) => view.readingsOf({ box: box!, platform: platform! });
}

function randomSums(term: SourceTerm, deviations: Float64Array): Assumptions["expected"] {
  const random = seededRandom(1);
  const phases = deviations.map(() => 2 * Math.PI * random.uniform());
  return async (view) => {
    const columns = await view.columnsOf(term);
    const sums = Matrix.zeros(columns.rows, Math.min(columns.cols, MOST_SUMS));
    deviations.forEach((deviation, j) => {
      sums.columnRange(j % sums.cols, 1).add(columns.columnRange(j, 1), [
        deviation * Math.cos(phases[j]),
        deviation * Math.sin(phases[j]),
      ]);
    });
    return sums;
  };
}

/** The mean power of a reading, if each column has unit variance. */
function meanPower(columns: Matrix): number {
  return columns.norm() ** 2 / columns.rows;
}
