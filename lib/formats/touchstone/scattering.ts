/** Impedance, admittance and hybrid matrices as scattering matrices. */

/** For each port: 1 if the matrix gives its voltage from its current, and −1 if its current from its voltage. */
export function signsOf(kind: string, ports: number): number[] {
  const [first, others] = { z: [1, 1], y: [-1, -1], h: [1, -1], g: [-1, 1] }[kind]!;
  return Array.from({ length: ports }, (_, port) => port === 0 ? first : others);
}

/**
 * Turns a complex matrix P, row by row, into S = Σ·(P − 1)·(P + 1)⁻¹ = Σ·(1 − 2·(P + 1)⁻¹), in place. Σ holds the
 * `signs`. With `references` in Ω, P is first normalised to them.
 */
export function toScattering(matrix: Float64Array, signs: number[], references?: number[]): void {
  const n = signs.length;
  const scales = signs.map((sign, port) => (references?.[port] ?? 1) ** (-sign / 2));

  // Each row of P + 1 is followed by that of the unit matrix, which elimination turns into the inverse.
  const rows = signs.map((_, i) => {
    const row = new Float64Array(4 * n);
    for (let at = 0; at < 2 * n; at++) row[at] = matrix[2 * n * i + at] * scales[i] * scales[at >> 1];
    row[2 * i] += 1;
    row[2 * (n + i)] = 1;
    return row;
  });
  eliminate(rows);

  rows.forEach((row, i) => {
    for (let at = 0; at < 2 * n; at++) matrix[2 * n * i + at] = signs[i] * (Number(at === 2 * i) - 2 * row[2 * n + at]);
  });
}

/** Gauss–Jordan with row pivots. These matrices are too small to be worth opening BLAS for. */
function eliminate(rows: Float64Array[]): void {
  for (let k = 0; k < rows.length; k++) {
    const size = (row: Float64Array): number => row[2 * k] ** 2 + row[2 * k + 1] ** 2;
    const best = rows.reduce((found, row, i) => i > k && size(row) > size(rows[found]) ? i : found, k);
    const pivot = rows[best];
    rows[best] = rows[k];

    rows[k] = new Float64Array(pivot.length);
    addMultiple(rows[k], pivot[2 * k] / size(pivot), -pivot[2 * k + 1] / size(pivot), pivot);
    for (const row of rows) if (row !== rows[k]) addMultiple(row, -row[2 * k], -row[2 * k + 1], rows[k]);
  }
}

function addMultiple(sum: Float64Array, re: number, im: number, row: Float64Array): void {
  for (let at = 0; at < row.length; at += 2) {
    sum[at] += re * row[at] - im * row[at + 1];
    sum[at + 1] += re * row[at + 1] + im * row[at];
  }
}
