/**
 * A function that gives X[m] = Σ x[i]·exp(−2πj·mi/length) of complex numbers, real and imaginary, that start at
 * `start` in `input` and lie `stride` numbers apart. It is Cooley and Tukey's algorithm for any radix.
 */
export function fourierTransform(length: number): (input: Float64Array, start: number, stride: number) => Float64Array {
  const cos = Float64Array.from({ length }, (_, i) => Math.cos(2 * Math.PI * i / length));
  const sin = Float64Array.from({ length }, (_, i) => -Math.sin(2 * Math.PI * i / length));
  const scratch = new Float64Array(2 * length);

  const transform = (
    input: Float64Array,
    start: number,
    stride: number,
    output: Float64Array,
    at: number,
    count: number,
  ): void => {
    if (count === 1) {
      output[at] = input[start];
      output[at + 1] = input[start + 1];
      return;
    }
    let radix = 2;
    while (count % radix) radix++;
    const part = count / radix;
    for (let r = 0; r < radix; r++) {
      transform(input, start + r * stride, stride * radix, output, at + 2 * r * part, part);
    }
    for (let m = 0; m < count; m++) {
      let re = 0, im = 0;
      for (let r = 0; r < radix; r++) {
        const from = at + 2 * (r * part + m % part), turn = r * m % count * (length / count);
        re += output[from] * cos[turn] - output[from + 1] * sin[turn];
        im += output[from] * sin[turn] + output[from + 1] * cos[turn];
      }
      scratch[2 * m] = re;
      scratch[2 * m + 1] = im;
    }
    for (let i = 0; i < 2 * count; i++) output[at + i] = scratch[i];
  };
  return (input, start, stride) => {
    const output = new Float64Array(2 * length);
    transform(input, start, stride, output, 0, length);
    return output;
  };
}

/** The same transform, in place, of an array of `rows` rows that each hold `columns` complex numbers. */
export function fourierTransform2d(values: Float64Array, columns: number, rows: number): Float64Array {
  const alongRow = fourierTransform(columns), alongColumn = fourierTransform(rows);
  for (let start = 0; start < values.length; start += 2 * columns) {
    if (values.subarray(start, start + 2 * columns).some(Boolean)) values.set(alongRow(values, start, 2), start);
  }
  for (let column = 0; column < columns; column++) {
    const transformed = alongColumn(values, 2 * column, 2 * columns);
    for (let row = 0; row < rows; row++) {
      values[2 * (row * columns + column)] = transformed[2 * row];
      values[2 * (row * columns + column) + 1] = transformed[2 * row + 1];
    }
  }
  return values;
}

/** The least length from `least` up that has no prime factor above 5, and so is transformed quickly. */
export function smoothLength(least: number): number {
  let rest = least;
  for (const prime of [2, 3, 5]) while (rest % prime === 0) rest /= prime;
  return rest === 1 ? least : smoothLength(least + 1);
}
