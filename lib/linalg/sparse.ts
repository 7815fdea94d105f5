import type { RealArray } from "../../ffi/call.ts";
import { type Complex, times } from "../common/vector.ts";
import type { Matrix } from "./matrix.ts";

/** A complex matrix in compressed columns: the entries of column j are those from `starts[j]` up to `starts[j + 1]`. */
export class SparseMatrix {
  /** Scratch: for each row, its place in the block at hand plus one, or zero. */
  readonly #places: Int32Array;

  /** A matrix with the given pattern, by default of zeros. */
  constructor(
    readonly rows: number,
    readonly starts: Uint32Array,
    readonly rowOf: Uint32Array,
    readonly values: RealArray = new Float64Array(2 * rowOf.length),
  ) {
    this.#places = new Int32Array(rows);
  }

  /** From (row, column, real, imaginary) quadruples. Repeats add up when the matrix is added to a block. */
  static fromEntries(rows: number, cols: number, entries: ArrayLike<number>): SparseMatrix {
    const starts = new Uint32Array(cols + 1);
    for (let at = 0; at < entries.length; at += 4) starts[entries[at + 1] + 1]++;
    for (let j = 0; j < cols; j++) starts[j + 1] += starts[j];
    const result = new SparseMatrix(rows, starts, new Uint32Array(entries.length / 4)), next = starts.slice();
    for (let at = 0; at < entries.length; at += 4) {
      const entry = next[entries[at + 1]]++;
      result.rowOf[entry] = entries[at];
      result.values[2 * entry] = entries[at + 2];
      result.values[2 * entry + 1] = entries[at + 3];
    }
    return result;
  }

  get cols(): number {
    return this.starts.length - 1;
  }

  /** The transpose, with the rows of each column in rising order. */
  transpose(): SparseMatrix {
    const { starts, rowOf, values } = this, entries = new Float64Array(4 * rowOf.length);
    for (let j = 0; j < this.cols; j++) {
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        entries[4 * e] = j;
        entries[4 * e + 1] = rowOf[e];
        entries[4 * e + 2] = values[2 * e];
        entries[4 * e + 3] = values[2 * e + 1];
      }
    }
    return SparseMatrix.fromEntries(this.cols, this.rows, entries);
  }

  /** A copy in single precision, with each entry times its own factor. */
  scaled(factorAt: (row: number, col: number) => Complex): SparseMatrix {
    const { starts, rowOf, values } = this, products = new Float32Array(values.length);
    for (let j = 0; j < this.cols; j++) {
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        const product = times([values[2 * e], values[2 * e + 1]], factorAt(rowOf[e], j));
        products[2 * e] = product[0];
        products[2 * e + 1] = product[1];
      }
    }
    return new SparseMatrix(this.rows, starts, rowOf, products);
  }

  /** Puts its entries in, or adds them to, the dense block of the listed rows and columns. No row may repeat. */
  writeTo(rows: Uint32Array, cols: Uint32Array, into: Matrix, mode: "replace" | "add"): void {
    const { starts, rowOf, values } = this, places = this.#places, data = into.data, add = mode === "add";
    if (rowOf.length === 0) return;
    for (let i = 0; i < rows.length; i++) places[rows[i]] = i + 1;
    for (let j = 0; j < cols.length; j++) {
      for (let e = starts[cols[j]]; e < starts[cols[j] + 1]; e++) {
        if (places[rowOf[e]] === 0) continue;
        const at = into.index(places[rowOf[e]] - 1, j);
        data[at] = values[2 * e] + (add ? data[at] : 0);
        data[at + 1] = values[2 * e + 1] + (add ? data[at + 1] : 0);
      }
    }
    for (let i = 0; i < rows.length; i++) places[rows[i]] = 0;
  }

  /** y ← y + A·x. */
  accumulate(x: Float64Array, y: Float64Array): void {
    const { starts, rowOf, values } = this;
    for (let j = 0; j < this.cols; j++) {
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        y[2 * rowOf[e]] += values[2 * e] * x[2 * j] - values[2 * e + 1] * x[2 * j + 1];
        y[2 * rowOf[e] + 1] += values[2 * e] * x[2 * j + 1] + values[2 * e + 1] * x[2 * j];
      }
    }
  }
}
