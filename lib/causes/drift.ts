/** The receiver's gain and phase, wandering in time. */
import { DEGREE, NEPER_DB } from "../common/constants.ts";
import { DISPERSION, type FaultTerm } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Field } from "../pattern/field.ts";
import { type ShapedFault, shapedFault } from "./fault.ts";

/** Enough for two swings of a thermostat in one scan. */
const DEGREES = 10;

export const drift: ShapedFault<{ gainDb: number; phaseDeg: number }> = shapedFault({
  option: "drift",
  scope: "scan",
  usual: 0.05,
  title: "Drift",
  remedy: "Measure in an order that jumps about, or return to some earlier points.",
  words: ({ gainDb, phaseDeg }) =>
    `a drift of ${gainDb.toFixed(2)} dB and ${phaseDeg.toFixed(1)}°, from least to greatest`,
  termOf: driftTerm,
  find(coefficients) {
    const shapes = polynomials(Float64Array.from({ length: 201 }, (_, i) => i / 100 - 1));
    const gain = Matrix.zeros(shapes.rows, 1, "double");
    for (let j = 0; j < DEGREES; j++) gain.add(shapes.columnRange(j, 1), coefficients.get(j, 0));
    const span = (part: number): number => {
      const values = gain.data.filter((_, at) => at % 2 === part);
      return Math.max(...values) - Math.min(...values);
    };
    return { gainDb: NEPER_DB * span(0), phaseDeg: span(1) / DEGREE };
  },
});

/**
 * The logarithm of the gain is a sum of Legendre polynomials in time, each weaker than the last by its degree, as in a
 * random walk.
 */
function driftTerm(samples: Field): FaultTerm | undefined {
  const start = samples.times!.reduce((a, b) => Math.min(a, b));
  const end = samples.times!.reduce((a, b) => Math.max(a, b));
  if (!(end > start)) return undefined;
  return {
    kind: "gain",
    name: "drift",
    mimicked: true,
    sizes: Array(DEGREES).fill(1),
    dispersion: DISPERSION,
    columnsAt: ({ times }) =>
      Promise.resolve(polynomials(times!.map((time) => 2 * (time - start) / (end - start) - 1))),
  };
}

/** P_n(x)·√(2n + 1)/n for n from 1. */
function polynomials(points: Float64Array): Matrix {
  const values = Matrix.zeros(points.length, DEGREES);
  points.forEach((x, i) => {
    for (let n = 1, before = 1, value = x; n <= DEGREES; n++) {
      values.set(i, n - 1, value * Math.sqrt(2 * n + 1) / n, 0);
      [before, value] = [value, ((2 * n + 1) * x * value - n * before) / (n + 1)];
    }
  });
  return values;
}
