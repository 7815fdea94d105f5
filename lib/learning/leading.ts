/** A box has many times more functions than fields that it can radiate. */
import { readerOf } from "../basis/response.ts";
import { truncatedSvd } from "../linalg/compress.ts";
import { deviationsOf } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { CurrentModes, View } from "./view.ts";
import { type SourceTerm, sumOfCurrents } from "./term.ts";

/** A source with the variances of its groups. */
export interface Weighted {
  term: SourceTerm;
  variances: Float64Array;
}

/**
 * Currents whose coefficients have unit variance, and which give the sources' fields in all the views, down to
 * `tolerance` times the strongest.
 */
export async function leadingCurrents(sources: Weighted[], views: View[], tolerance: number): Promise<CurrentModes> {
  const deviations = sources.flatMap(({ term: { sizes }, variances }) => [...deviationsOf({ sizes, variances })]);
  const fields = [];
  for (const view of views) {
    const columns = Matrix.beside(await Promise.all(sources.map(({ term }) => view.columnsOf(term))));
    fields.push(columns.scaleColumns(deviations).scale(Math.sqrt(columns.rows) / columns.norm()));
  }
  using all = Matrix.stacked(fields);
  const { vh } = await truncatedSvd(all, { tolerance }, views[0].options.signal);
  const coefficients = vh.adjoint().scaleRows(deviations);
  let next = 0;
  const { basis, options } = views[0];
  const currents = await sumOfCurrents(
    basis,
    sources.map(({ term }) => {
      const count = term.sizes.reduce((a, b) => a + b);
      return [term, coefficients.rowRange((next += count) - count, count)];
    }),
  );
  return { ...currents, read: await readerOf(basis, currents, options) };
}
