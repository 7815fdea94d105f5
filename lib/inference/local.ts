/** The columns E of a local block: each has a real coefficient at every place, which only the readings there feel. */
import { Matrix } from "../linalg/matrix.ts";

export class LocalColumns {
  constructor(readonly columns: Matrix, readonly owners: Uint32Array, readonly places: number) {}

  /** Eᴴ·y, with a row for each place of each column in turn. */
  products(y: Matrix): Matrix {
    const { columns, owners, places } = this;
    const sums = Matrix.zeros(places * columns.cols, y.cols, "double");
    for (let j = 0; j < y.cols; j++) {
      const [to, from] = [sums.column(j), y.column(j)];
      for (let c = 0; c < columns.cols; c++) {
        const e = columns.column(c);
        for (let i = 0; i < 2 * y.rows; i += 2) {
          const at = 2 * (c * places + owners[i >> 1]);
          to[at] += e[i] * from[i] + e[i + 1] * from[i + 1];
          to[at + 1] += e[i] * from[i + 1] - e[i + 1] * from[i];
        }
      }
    }
    return sums;
  }

  /** Adds `factor`·E·Re(u) to `sum`, and returns it. */
  addTo(sum: Matrix, u: Matrix, factor = 1): Matrix {
    const { columns, owners, places } = this;
    for (let j = 0; j < sum.cols; j++) {
      const [to, from] = [sum.column(j), u.column(j)];
      for (let c = 0; c < columns.cols; c++) {
        const e = columns.column(c);
        for (let i = 0; i < e.length; i++) to[i] += factor * e[i] * from[2 * (c * places + owners[i >> 1])];
      }
    }
    return sum;
  }

  /** F, with I − F·Fᵀ the inverse of I + E·Eᵀ, and the real determinant's logarithm, by Sherman and Morrison. */
  inverse(): { downdate: LocalColumns; logDeterminant: number } {
    const { columns, owners, places } = this;
    const found = columns.copy("double");
    const part = (first: number, count: number): LocalColumns =>
      new LocalColumns(found.columnRange(first, count), owners, places);

    let logDeterminant = 0;
    for (let c = 0; c < columns.cols; c++) {
      const own = columns.columnRange(c, 1);
      const reduced = part(0, c).addTo(found.columnRange(c, 1), part(0, c).products(own), -1);
      const { data: overlaps } = part(c, 1).products(own);
      reduced.scaleRows(Float64Array.from(owners, (place) => (1 + overlaps[2 * place]) ** -0.5));
      for (let place = 0; place < places; place++) logDeterminant += Math.log1p(overlaps[2 * place]);
    }
    return { downdate: part(0, columns.cols), logDeterminant };
  }
}

/** Sets the imaginary parts to zero, in place. */
export function realPart(matrix: Matrix): Matrix {
  for (let j = 0; j < matrix.cols; j++) {
    const column = matrix.column(j);
    for (let at = 1; at < column.length; at += 2) column[at] = 0;
  }
  return matrix;
}
