import type { RealArray } from "../../../ffi/call.ts";
import { Matrix, type Precision } from "../../linalg/matrix.ts";

/** Room for one matrix at a time, so that a sweep over thousands of groups leaves nothing for the collector. */
export class Scratch {
  #room: Matrix;

  constructor(precision?: Precision) {
    this.#room = Matrix.zeros(0, 1, precision);
  }

  /** A matrix of unspecified entries, valid until the next call. */
  take(rows: number, cols: number): Matrix {
    if (this.#room.rows < rows * cols) {
      using outgrown = this.#room;
      this.#room = Matrix.zeros(Math.ceil(1.5 * rows * cols), 1, outgrown.precision);
    }
    return new Matrix(rows, cols, this.#room.data);
  }
}

/** The storage as 64-bit words, so that a single-precision complex number is copied in one move. */
export function pairsOf({ buffer, byteOffset, byteLength }: RealArray): Float64Array {
  return new Float64Array(buffer, byteOffset, byteLength / 8);
}

/** A block of vectors held transposed, a column for each unknown, so that any list of unknowns is quick to gather. */
export class Vectors implements Disposable {
  readonly #words: Float64Array;
  /** The words of one unknown, and those from its first to the next unknown's. */
  readonly #size: number;
  readonly #stride: number;

  constructor(readonly transposed: Matrix) {
    const perEntry = transposed.data.BYTES_PER_ELEMENT / 4;
    this.#words = pairsOf(transposed.data);
    this.#size = perEntry * transposed.rows;
    this.#stride = perEntry * transposed.stride;
  }

  get width(): number {
    return this.transposed.rows;
  }

  /** The number of unknowns. */
  get length(): number {
    return this.transposed.cols;
  }

  /** A view of some of the vectors. */
  some(first: number, count: number): Vectors {
    return new Vectors(this.transposed.rowRange(first, count));
  }

  gather(unknowns: Uint32Array, scratch: Scratch): Matrix {
    const result = scratch.take(this.width, unknowns.length), to = pairsOf(result.data);
    const from = this.#words, size = this.#size, stride = this.#stride;
    for (let j = 0, at = 0; j < unknowns.length; j++) {
      for (let word = stride * unknowns[j], end = word + size; word < end; word++) to[at++] = from[word];
    }
    return result;
  }

  /** `values` has no gaps between its columns. */
  put(unknowns: Uint32Array, values: Matrix): void {
    const from = pairsOf(values.data), to = this.#words, size = this.#size, stride = this.#stride;
    for (let j = 0, at = 0; j < unknowns.length; j++) {
      for (let word = stride * unknowns[j], end = word + size; word < end; word++) to[word] = from[at++];
    }
  }

  [Symbol.dispose](): void {
    this.transposed[Symbol.dispose]();
  }
}
