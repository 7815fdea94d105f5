/** Any number of readings, reduced to as many as the model has coefficients. */
import { herk } from "../../ffi/blas.ts";
import { cholesky, solveTriangular } from "../linalg/decompose.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { Posterior, whiten } from "./posterior.ts";
import { type Block, deviationsOf } from "./prior.ts";

/** Some readings, with each block's columns at them, and one over the standard deviation of each one's noise. */
export interface Batch {
  columns: Matrix[];
  readings: Matrix;
  roots: Float64Array;
}

/** Keeps Aᴴ·A positive definite in spite of rounding, as a fraction of its trace. */
const RIDGE = 1e-15;

/**
 * The posterior of `blocks`, with their variances held, given readings that come a batch at a time. With Aᴴ·A = L·Lᴴ,
 * the readings L⁻¹·Aᴴ·y of the columns Lᴴ, with unit noise, say all that the real ones do.
 */
export async function condense<B extends Block>(blocks: B[], batches: AsyncIterable<Batch>): Promise<Posterior<B>> {
  const order = blocks.reduce((sum, { columns }) => sum + columns.cols, 0);
  using square = Matrix.zeros(order, order, "double");
  const products = Matrix.zeros(order, 1, "double");
  for await (const { columns, readings, roots } of batches) {
    using a = whiten(blocks.map((block, i) => ({ ...block, columns: columns[i] })), roots);
    await herk(a, "C", square, 1);
    await multiply(a, readings.copy("double").scaleRows(roots), { left: "C", into: products, beta: 1 });
  }
  let trace = 0;
  for (let i = 0; i < order; i++) trace += square.get(i, i)[0];
  for (let i = 0; i < order; i++) square.data[square.index(i, i)] += RIDGE * trace;
  using factor = await cholesky(square);

  let first = 0;
  const condensed = blocks.map((block) => {
    const columns = factor.rowRange(first, block.columns.cols).adjoint();
    first += columns.cols;
    return { ...block, columns: columns.scaleColumns(deviationsOf(block).map((deviation) => 1 / deviation)) };
  });
  const noise = { shape: new Float64Array(order).fill(1), variance: 1, known: true };
  return await Posterior.of(
    { blocks: condensed, noise },
    await solveTriangular(factor, products, { triangle: "lower" }),
  );
}
