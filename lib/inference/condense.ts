/** Any number of readings, reduced to as many as the model has coefficients. */
import { herk } from "../../ffi/blas.ts";
import { cholesky, solveTriangular } from "../linalg/decompose.ts";
import { Matrix } from "../linalg/matrix.ts";
import { gram, multiply } from "../linalg/multiply.ts";
import { phaseColumns, type PhaseGroups, phaseGroupsOf } from "./phases.ts";
import { Posterior, whiten } from "./posterior.ts";
import { type Block, deviationsOf } from "./prior.ts";
import { realNormal } from "./system.ts";

/** Some readings, with each block's columns at them, and one over the standard deviation of each one's noise. */
export interface Batch {
  columns: Matrix[];
  readings: Matrix;
  roots: Float64Array;
  /** Groups of unknown phase, if there are any. The readings have then been turned onto a fit. */
  groups?: PhaseGroups;
}

/** Keeps Aᴴ·A positive definite in spite of rounding, as a fraction of its trace. */
const RIDGE = 1e-15;

/**
 * The posterior of `blocks`, with their variances held, given readings that come a batch at a time. With Aᴴ·A = L·Lᴴ,
 * the readings L⁻¹·Aᴴ·y of the columns Lᴴ, with unit noise, say all that the real ones do.
 */
export async function condense<B extends Block>(blocks: B[], batches: AsyncIterable<Batch>): Promise<Posterior<B>> {
  const order = blocks.reduce((sum, { columns }) => sum + columns.cols, 0);
  const products = Matrix.zeros(order, 1, "double");
  let square: Matrix | undefined;
  for await (const { columns, readings, roots, groups } of batches) {
    using a = whiten(blocks.map((block, i) => ({ ...block, columns: columns[i] })), roots);
    const y = readings.copy("double").scaleRows(roots);
    await multiply(a, y, { left: "C", into: products, beta: 1 });
    square ??= Matrix.zeros((groups ? 2 : 1) * order, (groups ? 2 : 1) * order, "double");
    if (!groups) await herk(a, "C", square, 1);
    else {
      using own = await gram(a, "columns");
      square.add(asComplex(await realNormal(a, own, phaseColumns(y, groups).inverse(a.rows).downdate)));
    }
  }

  const { rows } = square!;
  let trace = 0;
  for (let i = 0; i < rows; i++) trace += square!.get(i, i)[0];
  for (let i = 0; i < rows; i++) square!.data[square!.index(i, i)] += RIDGE * trace;
  using factor = await cholesky(square!);
  square![Symbol.dispose]();

  // With unknown phases the equations are real, and each is a reading of which only the real part counts.
  const real = rows > order;
  const right = real ? asComplex({ data: products.data, rows, cols: 1 }) : products;
  const columnsOf = (first: number, count: number): Matrix => {
    if (!real) return factor.rowRange(first, count).adjoint();
    const [re, im] = [0, 1].map((part) => Array.from({ length: count }, (_, j) => 2 * (first + j) + part));
    return factor.selectRows(re).add(factor.selectRows(im), [0, 1]).adjoint();
  };
  let first = 0;
  const condensed = blocks.map((block) => {
    const columns = columnsOf(first, block.columns.cols);
    first += columns.cols;
    return { ...block, columns: columns.scaleColumns(deviationsOf(block).map((deviation) => 1 / deviation)) };
  });
  const groups = real ? phaseGroupsOf([...Array(rows).keys()]) : undefined;
  const noise = { shape: new Float64Array(rows).fill(1), variance: 1, known: true, groups };
  return await Posterior.of({ blocks: condensed, noise }, await solveTriangular(factor, right, { triangle: "lower" }));
}

function asComplex({ data, rows, cols }: Pick<Matrix, "data" | "rows" | "cols">): Matrix {
  const complex = Matrix.zeros(rows, cols, "double");
  data.forEach((value, at) => complex.data[2 * at] = value);
  return complex;
}
