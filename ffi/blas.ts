import { call, demand, type RealArray, reals, type Strided } from "./call.ts";

/** As it is, transposed, or conjugated and transposed. */
export type Operation = "N" | "T" | "C";

type Scalar = readonly [number, number];

function scalar(like: Strided, value: Scalar): RealArray {
  const array = reals(like, 2);
  array.set(value);
  return array;
}

/** Rows and columns after an operation. */
export function shape(a: Strided, operation: Operation): [number, number] {
  return operation === "N" ? [a.rows, a.cols] : [a.cols, a.rows];
}

/** C ← α·op(A)·op(B) + β·C. */
export async function gemm(
  alpha: Scalar,
  a: Strided,
  opA: Operation,
  b: Strided,
  opB: Operation,
  beta: Scalar,
  c: Strided,
): Promise<void> {
  const [m, k] = shape(a, opA), [inner, n] = shape(b, opB);
  const agree = k === inner && m === c.rows && n === c.cols;
  demand(agree, "gemm", `${m} × ${k} times ${inner} × ${n} into ${c.rows} × ${c.cols}`);
  if (m * n > 0) await call("gemm", c, 8 * m * n * k, opA, opB, m, n, k, scalar(c, alpha), a, b, scalar(c, beta), c);
}

/** The lower triangle of C ← A·Aᴴ + β·C ("N") or Aᴴ·A + β·C ("C"). */
export async function herk(a: Strided, operation: "N" | "C", c: Strided, beta = 0): Promise<void> {
  const [n, k] = shape(a, operation);
  demand(c.rows === n && c.cols === n, "herk", `order ${n} into ${c.rows} × ${c.cols}`);
  if (n > 0) await call("herk", c, 4 * n * n * k, "L", operation, n, k, scalar(c, [1, 0]), a, scalar(c, [beta, 0]), c);
}

/** Which triangle of a matrix holds a triangular factor, and how it is applied. */
export interface Triangle {
  triangle: "lower" | "upper";
  operation?: Operation;
  /** Whether the inverse multiplies from the left (the default) or the right. */
  side?: "left" | "right";
  unitDiagonal?: boolean;
}

/** B ← op(A)⁻¹·B, or B·op(A)⁻¹. */
export async function trsm(a: Strided, b: Strided, how: Triangle): Promise<void> {
  const right = how.side === "right";
  demand(a.rows === a.cols && a.rows === (right ? b.cols : b.rows), "trsm", "the orders differ");
  if (b.rows * b.cols === 0) return;
  const flags = [right ? "R" : "L", how.triangle === "lower" ? "L" : "U", how.operation ?? "N"];
  const diagonal = how.unitDiagonal ? "U" : "N";
  await call("trsm", b, 4 * a.rows * b.rows * b.cols, ...flags, diagonal, b.rows, b.cols, scalar(b, [1, 0]), a, b);
}
