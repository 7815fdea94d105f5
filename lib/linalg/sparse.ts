import type { RealArray } from "../../ffi/call.ts";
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
    const { rowOf, values } = this, starts = new Uint32Array(this.rows + 1);
    for (const row of rowOf) starts[row + 1]++;
    for (let i = 0; i < this.rows; i++) starts[i + 1] += starts[i];

    const result = new SparseMatrix(this.cols, starts, new Uint32Array(rowOf.length), values.slice());
    const next = starts.slice();
    for (let j = 0; j < this.cols; j++) {
      for (let e = this.starts[j]; e < this.starts[j + 1]; e++) {
        const entry = next[rowOf[e]]++;
        result.rowOf[entry] = j;
        result.values[2 * entry] = values[2 * e];
        result.values[2 * entry + 1] = values[2 * e + 1];
      }
    }
    return result;
  }

  /** A copy that has only the entries of these rows. */
  onlyRows(rows: Iterable<number>): SparseMatrix {
    const { starts, rowOf, values } = this, isKept = new Uint8Array(this.rows), entries: number[] = [];
    for (const row of rows) isKept[row] = 1;
    for (let j = 0; j < this.cols; j++) {
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        if (isKept[rowOf[e]]) entries.push(rowOf[e], j, values[2 * e], values[2 * e + 1]);
      }
    }
    return SparseMatrix.fromEntries(this.rows, this.cols, entries);
  }

  /** A·Aᵀ for a real A, in single precision. */
  timesTranspose(): SparseMatrix {
    const across = this.transpose(),
      starts = new Uint32Array(this.rows + 1),
      places = new Int32Array(this.rows).fill(-1);
    const rowOf: number[] = [], sums: number[] = [];
    for (let j = 0; j < this.rows; starts[++j] = rowOf.length) {
      for (let link = across.starts[j]; link < across.starts[j + 1]; link++) {
        for (let e = this.starts[across.rowOf[link]]; e < this.starts[across.rowOf[link] + 1]; e++) {
          const row = this.rowOf[e];
          if (places[row] < starts[j]) sums[places[row] = rowOf.push(row) - 1] = 0;
          sums[places[row]] += this.values[2 * e] * across.values[2 * link];
        }
      }
    }
    const values = new Float32Array(2 * sums.length).map((_, at) => at & 1 ? 0 : sums[at >> 1]);
    return new SparseMatrix(this.rows, starts, Uint32Array.from(rowOf), values);
  }

  /** A copy in single precision, with each row and each column times its complex factor. Those are 1 if absent. */
  scaled(ofRows: Float64Array, ofCols?: Float64Array): SparseMatrix {
    const { starts, rowOf, values } = this, products = new Float32Array(values.length);
    for (let j = 0; j < this.cols; j++) {
      const a = ofCols?.[2 * j] ?? 1, b = ofCols?.[2 * j + 1] ?? 0;
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        const x = a * values[2 * e] - b * values[2 * e + 1], y = a * values[2 * e + 1] + b * values[2 * e];
        const re = ofRows[2 * rowOf[e]], im = ofRows[2 * rowOf[e] + 1];
        products[2 * e] = re * x - im * y;
        products[2 * e + 1] = re * y + im * x;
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
