/**
 * A function that gives Wigner's dⁿ(m, μ) at a θ in radians, indexed by n up to `degree`, in an array that it reuses.
 * The entries below n = max(|m|, |μ|) are zero.
 */
export function wignerRotation(degree: number, m: number, mu: number): (theta: number) => Float64Array {
  const first = Math.max(Math.abs(m), Math.abs(mu)), sines = Math.abs(m - mu), cosines = Math.abs(m + mu);
  let logBinomial = 0;
  for (let i = 1; i <= sines; i++) logBinomial += Math.log((cosines + i) / i);
  const sign = m > mu && sines % 2 ? -1 : 1, values = new Float64Array(degree + 1);
  const roots = Float64Array.from(
    { length: degree + 2 },
    (_, n) => n > first ? Math.sqrt((n * n - m * m) * (n * n - mu * mu)) / n : 0,
  );
  const logPower = (base: number, exponent: number): number => exponent && exponent * Math.log(Math.abs(base));

  return (theta) => {
    const cos = Math.cos(theta);
    const log = logBinomial / 2 + logPower(Math.sin(theta / 2), sines) + logPower(Math.cos(theta / 2), cosines);
    let before = 0, current = sign * Math.exp(log);
    for (let n = first; n <= degree; n++) {
      values[n] = current;
      const next = ((2 * n + 1) * (cos - (n && m * mu / (n * (n + 1)))) * current - roots[n] * before) / roots[n + 1];
      before = current;
      current = next;
    }
    return values;
  };
}
