/** Local columns E: each has a real coefficient, which only a few readings feel. */
import { Matrix } from "../linalg/matrix.ts";

/** The readings that feel a column, and its real and imaginary parts there. */
interface LocalColumn {
  readings: number[];
  values: number[];
}

export class LocalColumns {
  constructor(readonly list: LocalColumn[]) {}

  /** Each of the dense columns in turn, cut into one for each place. `owners` has the place of each reading. */
  static of(columns: Matrix, owners: Uint32Array, places: number): LocalColumns {
    const list = Array.from({ length: places * columns.cols }, (): LocalColumn => ({ readings: [], values: [] }));
    for (let c = 0; c < columns.cols; c++) {
      const e = columns.column(c);
      owners.forEach((place, i) => {
        list[c * places + place].readings.push(i);
        list[c * places + place].values.push(e[2 * i], e[2 * i + 1]);
      });
    }
    return new LocalColumns(list);
  }

  /** Eᴴ·y. */
  products(y: Matrix): Matrix {
    const sums = Matrix.zeros(this.list.length, y.cols, "double");
    for (let j = 0; j < y.cols; j++) {
      const [to, from] = [sums.column(j), y.column(j)];
      for (let c = 0; c < this.list.length; c++) {
        const { readings, values } = this.list[c];
        for (let n = 0; n < readings.length; n++) {
          const at = 2 * readings[n];
          to[2 * c] += values[2 * n] * from[at] + values[2 * n + 1] * from[at + 1];
          to[2 * c + 1] += values[2 * n] * from[at + 1] - values[2 * n + 1] * from[at];
        }
      }
    }
    return sums;
  }

  /** Adds `factor`·E·Re(u) to `sum`, and returns it. */
  addTo(sum: Matrix, u: Matrix, factor = 1): Matrix {
    for (let j = 0; j < sum.cols; j++) {
      const [to, from] = [sum.column(j), u.column(j)];
      for (let c = 0; c < this.list.length; c++) {
        const { readings, values } = this.list[c];
        for (let n = 0; n < readings.length; n++) {
          to[2 * readings[n]] += factor * from[2 * c] * values[2 * n];
          to[2 * readings[n] + 1] += factor * from[2 * c] * values[2 * n + 1];
        }
      }
    }
    return sum;
  }

  /**
   * F, with I − F·Fᵀ the inverse of I + E·Eᵀ, and the real determinant's logarithm. By Sherman and Morrison each column
   * e adds f = (e − F·Fᵀ·e)/√(1 + eᵀ·(e − F·Fᵀ·e)). The short ones go first, so that they stay short.
   */
  inverse(rows: number): { downdate: LocalColumns; logDeterminant: number } {
    const feeling = Array.from({ length: rows }, (): LocalColumn[] => []);
    const [own, reduced] = [new Float64Array(2 * rows), new Float64Array(2 * rows)];
    const found: LocalColumn[] = [];

    let logDeterminant = 0;
    for (const column of this.list.toSorted((a, b) => a.readings.length - b.readings.length)) {
      const earlier = [...new Set(column.readings.flatMap((i) => feeling[i]))];
      spread(column, own, 1);
      spread(column, reduced, 1);
      for (const f of earlier) spread(f, reduced, -overlap(f, own));
      const gain = 1 + overlap(column, reduced);
      logDeterminant += Math.log(gain);

      const readings = [...new Set([column, ...earlier].flatMap(({ readings }) => readings))];
      const f: LocalColumn = { readings, values: [] };
      for (const i of readings) {
        f.values.push(reduced[2 * i] / Math.sqrt(gain), reduced[2 * i + 1] / Math.sqrt(gain));
        feeling[i].push(f);
        own[2 * i] =
          own[2 * i + 1] =
          reduced[2 * i] =
          reduced[2 * i + 1] =
            0;
      }
      found.push(f);
    }
    return { downdate: new LocalColumns(found), logDeterminant };
  }
}

function spread({ readings, values }: LocalColumn, into: Float64Array, factor: number): void {
  values.forEach((value, at) => into[2 * readings[at >> 1] + at % 2] += factor * value);
}

function overlap({ readings, values }: LocalColumn, dense: Float64Array): number {
  return values.reduce((sum, value, at) => sum + value * dense[2 * readings[at >> 1] + at % 2], 0);
}

/** Sets the imaginary parts to zero, in place. */
export function realPart(matrix: Matrix): Matrix {
  for (let j = 0; j < matrix.cols; j++) {
    const column = matrix.column(j);
    for (let at = 1; at < column.length; at += 2) column[at] = 0;
  }
  return matrix;
}
