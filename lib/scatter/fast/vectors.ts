import { Matrix, type Precision } from "../../linalg/matrix.ts";

/** Room for one matrix at a time, so that a sweep over thousands of groups leaves nothing for the collector. */
export class Scratch {
  #room: Matrix;

  constructor(precision?: Precision) {
    this.#room = Matrix.zeros(0, 1, precision);
  }

  /** A matrix of unspecified entries, valid until the next call. */
  take(rows: number, cols: number): Matrix {
    if (this.#room.rows < rows * cols) this.#room = Matrix.zeros(Math.ceil(1.5 * rows * cols), 1, this.#room.precision);
    return new Matrix(rows, cols, this.#room.data);
  }
}

/** A block of vectors held transposed, a column for each unknown, so that any list of unknowns is quick to gather. */
export class Vectors implements Disposable {
  constructor(readonly transposed: Matrix) {}

  get width(): number {
    return this.transposed.rows;
  }

  gather(unknowns: Uint32Array, scratch: Scratch): Matrix {
    const result = scratch.take(this.width, unknowns.length);
    unknowns.forEach((unknown, j) => result.data.set(this.transposed.column(unknown), 2 * j * this.width));
    return result;
  }

  put(unknowns: Uint32Array, values: Matrix): void {
    unknowns.forEach((unknown, j) => this.transposed.data.set(values.column(j), 2 * unknown * this.width));
  }

  add(unknowns: Uint32Array, values: Matrix): void {
    const to = this.transposed.data, from = values.data, length = 2 * this.width;
    for (let j = 0; j < unknowns.length; j++) {
      for (let a = length * unknowns[j], b = length * j, end = b + length; b < end; a++, b++) to[a] += from[b];
    }
  }

  [Symbol.dispose](): void {
    this.transposed[Symbol.dispose]();
  }
}
