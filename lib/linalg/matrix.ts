import type { RealArray, Strided } from "../../ffi/call.ts";
import type { Random } from "../common/random.ts";
import type { Complex } from "../common/vector.ts";

/** Whether entries are pairs of 32-bit or of 64-bit numbers. */
export type Precision = "single" | "double";

/** Frees an array's whole buffer now, unless it is shared. */
export function release({ buffer }: ArrayBufferView): void {
  if (buffer instanceof ArrayBuffer && !buffer.detached) buffer.transfer(0);
}

/** A complex column-major matrix, or a view of part of one. Entry (i, j) starts at `data[2·(i + j·stride)]`. */
export class Matrix implements Disposable {
  readonly #owns: boolean;

  /** Wraps `data` without copying it. It is a view, unless it `owns` that storage. */
  constructor(
    readonly rows: number,
    readonly cols: number,
    readonly data: RealArray,
    readonly stride: number = rows,
    owns = false,
  ) {
    this.#owns = owns;
  }

  /** A new matrix of zeros. */
  static zeros(rows: number, cols: number, precision: Precision = "single"): Matrix {
    const data = new (precision === "single" ? Float32Array : Float64Array)(2 * rows * cols);
    return new Matrix(rows, cols, data, rows, true);
  }

  /** A new unit matrix. */
  static identity(order: number, precision: Precision = "single"): Matrix {
    const result = Matrix.zeros(order, order, precision);
    for (let i = 0; i < order; i++) result.data[result.index(i, i)] = 1;
    return result;
  }

  /** Independent complex Gaussian entries of unit variance. */
  static gaussian(rows: number, cols: number, random: Random, precision: Precision = "single"): Matrix {
    const result = Matrix.zeros(rows, cols, precision);
    for (let i = 0; i < result.data.length; i++) result.data[i] = random.normal() * Math.SQRT1_2;
    return result;
  }

  /** One column that shares the storage of interleaved real and imaginary parts. */
  static vector(values: RealArray): Matrix {
    return new Matrix(values.length / 2, 1, values);
  }

  /** A view of the matrix that another thread has lent. */
  static over({ rows, cols, data, stride }: Strided): Matrix {
    return new Matrix(rows, cols, data, stride);
  }

  /** A copy of matrices with equally many rows, side by side, in the precision of the first. */
  static beside(parts: Matrix[]): Matrix {
    const result = Matrix.zeros(parts[0].rows, parts.reduce((sum, { cols }) => sum + cols, 0), parts[0].precision);
    parts.reduce((first, part) => first + result.columnRange(first, part.cols).assign(part).cols, 0);
    return result;
  }

  /** A copy of matrices with equally many columns, one above the other, in the precision of the first. */
  static stacked(parts: Matrix[]): Matrix {
    const result = Matrix.zeros(parts.reduce((sum, { rows }) => sum + rows, 0), parts[0].cols, parts[0].precision);
    parts.reduce((first, part) => first + result.rowRange(first, part.rows).assign(part).rows, 0);
    return result;
  }

  /** That of `data`. */
  get precision(): Precision {
    return this.data instanceof Float32Array ? "single" : "double";
  }

  /** Where the real part of entry (i, j) lies in `data`. */
  index(i: number, j: number): number {
    return 2 * (i + j * this.stride);
  }

  /** Entry (i, j). */
  get(i: number, j: number): Complex {
    const at = this.index(i, j);
    return [this.data[at], this.data[at + 1]];
  }

  /** Overwrites entry (i, j). */
  set(i: number, j: number, re: number, im: number): void {
    const at = this.index(i, j);
    this.data[at] = re;
    this.data[at + 1] = im;
  }

  /** The storage of column j. */
  column(j: number): RealArray {
    return this.data.subarray(2 * j * this.stride, 2 * (j * this.stride + this.rows));
  }

  /** A view of the `rows` × `cols` entries from (row, col). */
  block(row: number, col: number, rows: number, cols: number): Matrix {
    if (Math.min(row, col, rows, cols) < 0 || row + rows > this.rows || col + cols > this.cols) {
      throw new RangeError(`No ${rows} × ${cols} block at (${row}, ${col}) in ${this.rows} × ${this.cols}`);
    }
    const start = this.index(row, col), length = rows * cols === 0 ? 0 : 2 * (this.stride * (cols - 1) + rows);
    return new Matrix(rows, cols, this.data.subarray(start, start + length), this.stride);
  }

  /** A view of `count` whole columns. */
  columnRange(first: number, count: number): Matrix {
    return this.block(0, first, this.rows, count);
  }

  /** A view of `count` whole rows. */
  rowRange(first: number, count: number): Matrix {
    return this.block(first, 0, count, this.cols);
  }

  /** Copies in a matrix of the same shape. */
  assign(source: Matrix): this {
    this.#match(source);
    for (let j = 0; j < this.cols; j++) this.data.set(source.column(j), 2 * j * this.stride);
    return this;
  }

  /** Sets every entry to zero. */
  clear(): this {
    for (let j = 0; j < this.cols; j++) this.column(j).fill(0);
    return this;
  }

  /** A copy with storage of its own. */
  copy(precision: Precision = this.precision): Matrix {
    return Matrix.zeros(this.rows, this.cols, precision).assign(this);
  }

  /** A copy of the listed rows. */
  selectRows(rows: ArrayLike<number>): Matrix {
    const result = Matrix.zeros(rows.length, this.cols, this.precision), to = result.data, from = this.data;
    for (let j = 0, at = 0; j < this.cols; j++) {
      const start = 2 * j * this.stride;
      for (let i = 0; i < rows.length; i++) {
        to[at++] = from[start + 2 * rows[i]];
        to[at++] = from[start + 2 * rows[i] + 1];
      }
    }
    return result;
  }

  /** A copy of the listed columns. */
  selectColumns(cols: ArrayLike<number>, precision: Precision = this.precision): Matrix {
    const result = Matrix.zeros(this.rows, cols.length, precision);
    for (let j = 0; j < cols.length; j++) result.column(j).set(this.column(cols[j]));
    return result;
  }

  /** Puts row i of `source` in row `rows[i]`. */
  assignRows(rows: ArrayLike<number>, source: Matrix): this {
    const to = this.data, from = source.data;
    for (let j = 0; j < this.cols; j++) {
      const start = 2 * j * this.stride;
      for (let i = 0, at = 2 * j * source.stride; i < rows.length; i++) {
        to[start + 2 * rows[i]] = from[at++];
        to[start + 2 * rows[i] + 1] = from[at++];
      }
    }
    return this;
  }

  /** A transposed copy. */
  transpose(): Matrix {
    const result = Matrix.zeros(this.cols, this.rows, this.precision), to = result.data, from = this.data;
    for (let band = 0; band < this.cols; band += 16) {
      const end = Math.min(this.cols, band + 16);
      for (let i = 0; i < this.rows; i++) {
        for (let j = band, at = result.index(band, i); j < end; j++) {
          to[at++] = from[2 * (i + j * this.stride)];
          to[at++] = from[2 * (i + j * this.stride) + 1];
        }
      }
    }
    return result;
  }

  /** A conjugated and transposed copy. */
  adjoint(): Matrix {
    const result = this.transpose();
    for (let i = 1; i < result.data.length; i += 2) result.data[i] *= -1;
    return result;
  }

  /** Adds `factor` times a matrix of the same shape, in place. */
  add(other: Matrix, factor: number | Complex = 1): this {
    this.#match(other);
    const [re, im] = typeof factor === "number" ? [factor, 0] : factor, to = this.data, from = other.data;
    for (let j = 0; j < this.cols; j++) {
      for (let i = 0, a = 2 * j * this.stride, b = 2 * j * other.stride; i < this.rows; i++, a += 2, b += 2) {
        const x = from[b], y = from[b + 1];
        to[a] += re * x - im * y;
        to[a + 1] += re * y + im * x;
      }
    }
    return this;
  }

  /** Multiplies by a number, in place. */
  scale(factor: number | Complex): this {
    const [re, im] = typeof factor === "number" ? [factor, 0] : factor, data = this.data;
    for (let j = 0; j < this.cols; j++) {
      for (let i = 0, at = 2 * j * this.stride; i < this.rows; i++, at += 2) {
        const x = data[at], y = data[at + 1];
        data[at] = re * x - im * y;
        data[at + 1] = re * y + im * x;
      }
    }
    return this;
  }

  /** Multiplies each row by its real factor, in place. */
  scaleRows(factors: ArrayLike<number>): this {
    const data = this.data;
    for (let j = 0; j < this.cols; j++) {
      for (let i = 0, at = 2 * j * this.stride; i < this.rows; i++) {
        data[at++] *= factors[i];
        data[at++] *= factors[i];
      }
    }
    return this;
  }

  /** Multiplies each row by its complex factor, in place. The factors' real and imaginary parts alternate. */
  multiplyRows(factors: ArrayLike<number>): this {
    const data = this.data;
    for (let j = 0; j < this.cols; j++) {
      for (let i = 0, at = 2 * j * this.stride; i < 2 * this.rows; i += 2, at += 2) {
        const x = data[at], y = data[at + 1];
        data[at] = factors[i] * x - factors[i + 1] * y;
        data[at + 1] = factors[i] * y + factors[i + 1] * x;
      }
    }
    return this;
  }

  /** Multiplies each column by its real factor, in place. */
  scaleColumns(factors: ArrayLike<number>): this {
    for (let j = 0; j < this.cols; j++) this.columnRange(j, 1).scale(factors[j]);
    return this;
  }

  /** The Euclidean norm of each column. */
  columnNorms(): Float64Array {
    return Float64Array.from({ length: this.cols }, (_, j) => {
      const column = this.column(j);
      let sum = 0;
      for (let i = 0; i < column.length; i++) sum += column[i] * column[i];
      return Math.sqrt(sum);
    });
  }

  /** The Frobenius norm. */
  norm(): number {
    return Math.sqrt(this.columnNorms().reduce((sum, norm) => sum + norm * norm, 0));
  }

  /** An owner frees its storage now, since waiting for the collector would raise the peak memory. A view frees none. */
  [Symbol.dispose](): void {
    if (this.#owns) release(this.data);
  }

  #match(other: Matrix): void {
    if (other.rows !== this.rows || other.cols !== this.cols) {
      throw new RangeError(`${other.rows} × ${other.cols} does not match ${this.rows} × ${this.cols}`);
    }
  }
}
