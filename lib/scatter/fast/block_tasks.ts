/** What a crew does for a sparse matrix of dense blocks. Its vectors are transposed: a column for each unknown. */
import type { Strided } from "../../../ffi/call.ts";
import { timesComplex } from "../../../ffi/direct.ts";
import type { Trade } from "../../linalg/crew.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { pairsOf, Scratch, Vectors } from "./vectors.ts";

/** A[rows, cols], column by column, as `unit` times its entries. */
export interface DenseBlock {
  rows: Uint32Array;
  cols: Uint32Array;
  entries: Float32Array | Int16Array;
  unit: number;
  /** In a symmetric matrix, the rows from this one on stand for their transpose too. */
  mirroredFrom?: number;
}

/** Adds op(A)·`from` to `to`, for some groups of blocks. */
export interface BlockStep {
  operation: "N" | "T";
  from: Strided;
  to: Strided;
  groups: Uint32Array;
}

/** Unknowns that are transposed at a time. */
const PANEL = 1024;

/** The product with groups of blocks. */
export const multiplyBlocks: Trade<DenseBlock[][], BlockStep> = (groups) => {
  const [unpacked, gathered, sums] = [new Scratch(), new Scratch(), new Scratch()];

  const matrixOf = ({ rows, cols, entries }: DenseBlock): Matrix => {
    if (entries instanceof Float32Array) return new Matrix(rows.length, cols.length, entries);
    const matrix = unpacked.take(rows.length, cols.length);
    matrix.data.set(entries);
    return matrix;
  };

  return (step) => {
    const [from, to] = [step.from, step.to].map((strided) => new Vectors(Matrix.over(strided)));
    const add = (sources: Uint32Array, block: Matrix, right: "N" | "T", unit: number, targets: Uint32Array): void => {
      if (sources.length * targets.length === 0) return;
      const sum = to.gather(targets, sums);
      timesComplex(from.gather(sources, gathered), block, right, sum, [unit, 0], 1);
      to.put(targets, sum);
    };

    return Array.from(step.groups, (group) => () => {
      for (const block of groups[group]) {
        const { rows, cols, unit, mirroredFrom } = block, matrix = matrixOf(block);
        if (step.operation === "N") add(cols, matrix, "T", unit, rows);
        const first = step.operation === "T" ? 0 : mirroredFrom ?? rows.length;
        add(rows.subarray(first), matrix.rowRange(first, rows.length - first), "N", unit, cols);
      }
    });
  };
};

/** Copies a tall matrix to its transpose, or back. */
export const transposeVectors: Trade<null, { tall: Strided; wide: Strided; back: boolean }> =
  () => ({ tall, wide, back }) => {
    const byColumn = pairsOf(tall.data), byRow = pairsOf(wide.data), { rows, cols, stride } = tall;
    return Array.from({ length: Math.ceil(rows / PANEL) }, (_, panel) => () => {
      const first = panel * PANEL, end = Math.min(rows, first + PANEL);
      for (let j = 0; j < cols; j++) {
        if (back) { for (let i = first; i < end; i++) byColumn[i + j * stride] = byRow[j + i * cols]; }
        else for (let i = first; i < end; i++) byRow[j + i * cols] = byColumn[i + j * stride];
      }
    });
  };
