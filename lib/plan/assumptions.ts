/** What a plan takes the antenna and the range to be: the terms of a fit, with typical variances or learnt ones. */
import { seededRandom } from "../common/random.ts";
import type { Learnt } from "../fit/learnt.ts";
import { antennaTerm } from "../learning/antenna.ts";
import { skinTerm } from "../learning/dipoles.ts";
import { leadingCurrents } from "../learning/leading.ts";
import { isAntenna, type SourceTerm } from "../learning/term.ts";
import type { View } from "../learning/view.ts";
import { deviationsOf } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";

/** Columns at any view, for coefficients of unit variance and noise of unit variance. */
export interface Assumptions {
  /** Of what is believed to be there. */
  expected(view: View): Promise<Matrix>;
  /** Of a difference from the model that may be there too. */
  possible?(view: View): Promise<Matrix>;
  /** What is left of a view's rows, if the range does not give all of a reading. */
  asRead?(rows: Matrix, view: View): Promise<Matrix>;
  /** The far field's rows, over the same coefficients as those. */
  asJudged?(far: Matrix): Promise<Matrix>;
  /** The error that a fit really leaves, if that is more than those rows tell. */
  asFound?(error: number): number;
}

/** An even few of the candidates, and the far field. */
export interface Typical {
  sample: View;
  far: View;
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
  views: Typical,
): Promise<Assumptions> {
  const { sample, far } = views;
  const whitened = sources.map(({ term, variances }) => ({ term, variances: variances.map((value) => value / noise) }));
  const tolerance = Math.min(NEGLIGIBLE * Math.sqrt(noise / signal), 0.01);
  const antenna = await leadingCurrents(whitened.filter(({ term }) => isAntenna(term)), [sample, far], tolerance);
  const makers: Assumptions["expected"][] = [(view) => view.readingsOfModes(antenna)];
  for (const { term, variances } of whitened.filter(({ term }) => !isAntenna(term))) {
    makers.push(randomSums(term, deviationsOf({ sizes: term.sizes, variances })));
  }
  const expected = async (view: View): Promise<Matrix> =>
    Matrix.beside(await Promise.all(makers.map((make) => make(view))));
  const skin = modelError > 0 ? await skinTerm(sample.basis) : undefined;
  if (!skin) return { expected };
  const columns = await sample.columnsOf(skin);
  const deviation = modelError * Math.sqrt(signal / noise / meanPower(columns));
  return { expected, possible: randomSums(skin, new Float64Array(columns.cols).fill(deviation)) };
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
