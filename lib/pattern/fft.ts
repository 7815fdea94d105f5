/** Discrete Fourier transforms of complex numbers, whose real and imaginary parts alternate. */
import { remembering } from "../common/remember.ts";

/** Transforms an array of rows in place, down each of its columns: X[m] = Σ x[i]·exp(−2πj·mi/rows). */
export type FourierTransform = (values: Float64Array) => Float64Array;

/** One pass splits each transform of `count` rows into `radix` shorter ones. A row has `width` numbers. */
type Pass = (
  x: Float64Array,
  y: Float64Array,
  count: number,
  width: number,
  roots: Float64Array,
  radix: number,
) => void;

/**
 * The transform of arrays of this many rows, each of any width. It is Stockham's algorithm, which needs no reordering.
 */
export function fourierTransform(rows: number): FourierTransform {
  const passes = passesFor(Float64Array.of(rows));
  let scratch = new Float64Array();
  return (values) => {
    if (scratch.length !== values.length) scratch = new Float64Array(values.length);
    let from: Float64Array = values, to: Float64Array = scratch;
    for (const { pass, count, roots, radix } of passes) {
      pass(from, to, count, values.length / count | 0, roots, radix);
      from = to;
      to = from === values ? scratch : values;
    }
    if (from !== values) values.set(from);
    return values;
  };
}

const passesFor = remembering((lengths) => {
  const passes: { pass: Pass; count: number; roots: Float64Array; radix: number }[] = [];
  for (let count = lengths[0] | 0, radix = 4; count > 1; count = count / radix | 0) {
    if (count % radix) { for (radix = 2; count % radix;) radix++; }
    const roots = new Float64Array(2 * count);
    for (let i = 0; i < count; i++) {
      roots[2 * i] = Math.cos(2 * Math.PI * i / count);
      roots[2 * i + 1] = -Math.sin(2 * Math.PI * i / count);
    }
    passes.push({ pass: [byTwo, byThree, byFour][radix - 2] ?? byOdd, count, roots, radix });
  }
  return passes;
}, ([rows]) => 4 * rows);

const byTwo: Pass = (x, y, count, width, roots) => {
  const part = count / 2 * width;
  for (let p = 0; p < count / 2; p++) {
    for (let a = p * width, to = 2 * a; a < (p + 1) * width; a += 2, to += 2) {
      y[to] = x[a] + x[a + part];
      y[to + 1] = x[a + 1] + x[a + part + 1];
      turned(y, to + width, x[a] - x[a + part], x[a + 1] - x[a + part + 1], roots, p);
    }
  }
};

const byThree: Pass = (x, y, count, width, roots) => {
  const part = count / 3 * width, sine = Math.sqrt(0.75);
  for (let p = 0; p < count / 3; p++) {
    for (let a = p * width, to = 3 * a; a < (p + 1) * width; a += 2, to += 2) {
      const b = a + part, c = b + part, sumRe = x[b] + x[c], sumIm = x[b + 1] + x[c + 1];
      const re = x[a] - sumRe / 2, im = x[a + 1] - sumIm / 2;
      const acrossRe = sine * (x[b + 1] - x[c + 1]), acrossIm = sine * (x[c] - x[b]);
      y[to] = x[a] + sumRe;
      y[to + 1] = x[a + 1] + sumIm;
      turned(y, to + width, re + acrossRe, im + acrossIm, roots, p);
      turned(y, to + 2 * width, re - acrossRe, im - acrossIm, roots, 2 * p);
    }
  }
};

const byFour: Pass = (x, y, count, width, roots) => {
  const part = count / 4 * width;
  for (let p = 0; p < count / 4; p++) {
    for (let a = p * width, to = 4 * a; a < (p + 1) * width; a += 2, to += 2) {
      const b = a + part, c = b + part, d = c + part;
      const evenRe = x[a] + x[c], evenIm = x[a + 1] + x[c + 1], oddRe = x[b] + x[d], oddIm = x[b + 1] + x[d + 1];
      const re = x[a] - x[c], im = x[a + 1] - x[c + 1], acrossRe = x[b + 1] - x[d + 1], acrossIm = x[d] - x[b];
      y[to] = evenRe + oddRe;
      y[to + 1] = evenIm + oddIm;
      turned(y, to + width, re + acrossRe, im + acrossIm, roots, p);
      turned(y, to + 2 * width, evenRe - oddRe, evenIm - oddIm, roots, 2 * p);
      turned(y, to + 3 * width, re - acrossRe, im - acrossIm, roots, 3 * p);
    }
  }
};

/** Terms k and −k share a cosine and a sine, and so do results m and −m. */
const byOdd: Pass = (x, y, count, width, roots, radix) => {
  const rows = count / radix, part = rows * width;
  for (let p = 0; p < rows; p++) {
    for (let a = p * width, to = radix * a; a < (p + 1) * width; a += 2, to += 2) {
      for (let m = 0; 2 * m < radix; m++) {
        let re = x[a], im = x[a + 1], acrossRe = 0, acrossIm = 0;
        for (let up = a + part, down = a + (radix - 1) * part, root = 0; up < down; up += part, down -= part) {
          root += 2 * m * rows;
          if (root >= roots.length) root -= roots.length;
          re += roots[root] * (x[up] + x[down]);
          im += roots[root] * (x[up + 1] + x[down + 1]);
          acrossRe -= roots[root + 1] * (x[up + 1] - x[down + 1]);
          acrossIm += roots[root + 1] * (x[up] - x[down]);
        }
        turned(y, to + m * width, re + acrossRe, im + acrossIm, roots, m * p);
        if (m > 0) turned(y, to + (radix - m) * width, re - acrossRe, im - acrossIm, roots, (radix - m) * p);
      }
    }
  }
};

function turned(y: Float64Array, at: number, re: number, im: number, roots: Float64Array, root: number): void {
  y[at] = re * roots[2 * root] - im * roots[2 * root + 1];
  y[at + 1] = re * roots[2 * root + 1] + im * roots[2 * root];
}

/** Transforms each `size` numbers of an array apart, in place. Each has this many `rows`. */
export function transformEach(values: Float64Array, size: number, rows: number): Float64Array {
  const transform = fourierTransform(rows);
  for (let start = 0; start < values.length; start += size) {
    const own = values.subarray(start, start + size);
    if (own[0] !== 0 || own.some(Boolean)) transform(own);
  }
  return values;
}

/** The numbers of a row that are transformed together down the columns. */
const STRIP = 8;

/** The transform along both axes, in place, of an array of `rows` rows that each hold `columns` complex numbers. */
export function fourierTransform2d(values: Float64Array, columns: number, rows: number): Float64Array {
  transformEach(values, 2 * columns, columns);

  // A few columns at a time stay in the cache, and need little room.
  const transform = fourierTransform(rows), strip = new Float64Array(STRIP * rows);
  for (let first = 0; first < 2 * columns; first += STRIP) {
    const width = Math.min(STRIP, 2 * columns - first);
    for (let row = 0; row < rows; row++) {
      for (let i = 0; i < width; i++) strip[STRIP * row + i] = values[2 * columns * row + first + i];
    }
    transform(strip);
    for (let row = 0; row < rows; row++) {
      for (let i = 0; i < width; i++) values[2 * columns * row + first + i] = strip[STRIP * row + i];
    }
  }
  return values;
}

/**
 * A function that takes the rows of a periodic array to `times` as many, by trigonometric interpolation down each
 * column. It reuses its result.
 */
export function refiner(rows: number, times: number): (values: Float64Array) => Float64Array {
  if (times === 1) return (values) => values;
  const [coarse, fine] = [rows, rows * times].map(fourierTransform);
  let copy: Float64Array | undefined, result: Float64Array | undefined;
  return (values) => {
    copy ??= new Float64Array(values.length);
    copy.set(values);
    const spectrum = coarse(copy), width = values.length / rows;
    result = result?.fill(0) ?? new Float64Array(times * values.length);
    // A second transform gives the rows backwards, unless the orders are reversed.
    for (let m = -(rows >> 1); m <= rows >> 1; m++) {
      const from = (m + rows) % rows * width, to = (rows * times - m) % (rows * times) * width;
      const share = (2 * Math.abs(m) === rows ? 0.5 : 1) / rows;
      for (let at = 0; at < width; at++) result[to + at] = share * spectrum[from + at];
    }
    return fine(result);
  };
}

/** The least length from `least` up that has no prime factor above `largest`, and so is transformed quickly. */
export function smoothLength(least: number, largest = 5): number {
  let rest = least;
  for (let factor = 2; factor <= largest; factor++) while (rest % factor === 0) rest /= factor;
  return rest === 1 ? least : smoothLength(least + 1, largest);
}
