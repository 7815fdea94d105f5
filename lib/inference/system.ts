/** Minimises ‖y − A·w − E·u‖² + ‖w‖² + ‖u‖², with w complex and any local u real, by the smaller normal equations. */
import { dpotrf, dpotrs, type Real, realZeros, subtractGram } from "../../ffi/real.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { identityPlus, identityPlusGram, type PositiveFactor, rowsGram } from "../linalg/positive.ts";
import type { LocalColumns } from "./local.ts";

export interface System extends Disposable {
  /** Of I + A·Aᴴ + E·Eᵀ, counted as a complex matrix's: half of the real one's. */
  logDeterminant: number;
  /** The residual of each column, which is that matrix's inverse times it, and w if it came with that. */
  solve(y: Matrix): Promise<{ residuals: Matrix; coefficients?: Matrix }>;
}

type Factor = Omit<PositiveFactor, "solveLower">;

/** A tall A comes with the lower triangle of Aᴴ·A. */
export async function systemOf(a: Matrix, gram: Matrix | undefined, local?: LocalColumns): Promise<System> {
  if (!gram) {
    const factor = local ? await realRowsFactor(a, local) : await identityPlusGram(a, "rows");
    return { ...factor, solve: async (y) => ({ residuals: await factor.solve(y.copy()) }) };
  }

  const { downdate, logDeterminant = 0 } = local?.inverse(a.rows) ?? {};
  const factor = downdate ? await realFactor(await realNormal(a, gram, downdate)) : await identityPlus(gram.copy());
  const weigh = (y: Matrix): Matrix => downdate?.addTo(y, downdate.products(y), -1) ?? y;
  return {
    ...factor,
    logDeterminant: factor.logDeterminant + logDeterminant / 2,
    async solve(y: Matrix): ReturnType<System["solve"]> {
      const coefficients = await factor.solve(await multiply(a, weigh(y.copy()), { left: "C" }));
      const residuals = weigh(await multiply(a, coefficients, { into: y.copy(), alpha: -1, beta: 1 }));
      return { coefficients, residuals };
    },
  };
}

/** Of I + A·Aᴴ + E·Eᵀ. */
async function realRowsFactor(a: Matrix, local: LocalColumns): Promise<Factor> {
  using gram = await rowsGram(a);
  const square = realForm(gram);
  for (const { readings, values } of local.list) {
    const parts = readings.flatMap((reading) => [2 * reading, 2 * reading + 1]);
    parts.forEach((j, n) => parts.forEach((i, m) => square.data[i + j * square.rows] += values[m] * values[n]));
  }
  return await realFactor(square);
}

/** The lower triangle of Aᴴ·(I − F·Fᵀ)·A, as it acts on real and imaginary parts, from that of Aᴴ·A. */
export async function realNormal(a: Matrix, gram: Matrix, downdate: LocalColumns): Promise<Real> {
  using products = downdate.products(a);
  const rows = realZeros(products.rows, 2 * a.cols);
  for (let j = 0; j < a.cols; j++) {
    const from = products.column(j);
    for (let i = 0; i < rows.rows; i++) {
      rows.data[i + 2 * j * rows.rows] = from[2 * i];
      rows.data[i + (2 * j + 1) * rows.rows] = -from[2 * i + 1];
    }
  }
  const square = realForm(gram);
  await subtractGram(square, rows);
  return square;
}

/** The lower triangle of a Hermitian matrix, as it acts on real and imaginary parts. */
function realForm(gram: Matrix): Real {
  const order = gram.rows;
  const real = realZeros(2 * order, 2 * order);
  for (let j = 0; j < order; j++) {
    const [from, next] = [gram.column(j), (2 * j + 1) * real.rows];
    real.data.set(from, 2 * j * real.rows);
    for (let i = 2 * j; i < real.rows; i += 2) {
      real.data[next + i] = -from[i + 1];
      real.data[next + i + 1] = from[i];
    }
  }
  return real;
}

/** Of I plus a square, which it overwrites. */
async function realFactor(square: Real): Promise<Factor> {
  const { data, rows } = square;
  for (let i = 0; i < rows; i++) data[i * (rows + 1)] += 1;
  await dpotrf(square);

  let logDeterminant = 0;
  for (let i = 0; i < rows; i++) logDeterminant += Math.log(data[i * (rows + 1)]);
  return {
    logDeterminant,
    solve: (b) => dpotrs(square, b).then(() => b),
    [Symbol.dispose]: () => Matrix.vector(data)[Symbol.dispose](),
  };
}
