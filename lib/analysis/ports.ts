/** Several ports at one frequency, taken together. */
import { InputError } from "../common/errors.ts";
import { type Complex, times } from "../common/vector.ts";
import type { DensePattern } from "../pattern/dense.ts";
import { interpolate } from "../pattern/interpolate.ts";
import { latticeValues } from "../pattern/lattice.ts";
import { type AnalyseOptions, analyseQuietly } from "./analyse.ts";
import { bestPort } from "./best_port.ts";
import { rms } from "./errors.ts";
import { gridRadiator } from "./field_radiator.ts";
import { patternOf } from "./pattern.ts";
import type { Analysis, Combination } from "./result.ts";

/** A sum this much weaker than a port is the rounding of the files, and has no pattern. */
const CANCELLED = 1e-6;

/** Refuses weights that are not one for each port, or that are all zero. */
export function checkWeights(weights: Complex[], ports: (string | undefined)[]): void {
  if (weights.length === ports.length && Math.hypot(...weights.flat()) > 0 && weights.flat().every(Number.isFinite)) {
    return;
  }
  throw new InputError(`There are ${weights.length} weights for ${ports.length} ports, or the weights are all zero.`, {
    remedy: `Give one for each port, in this order: ${ports.join(", ")}.`,
  });
}

/** The best port in each direction, the weighted sum and the envelope correlation. The weights are equal by default. */
export async function combinePorts(
  results: Analysis[],
  options: Pick<AnalyseOptions, "coPolarisation" | "region" | "signal" | "onWarning"> & { weights?: Complex[] },
): Promise<Combination> {
  const { coPolarisation, region, signal, weights: given = results.map((): Complex => [1, 0]) } = options;
  const ports = results.map(({ port }) => port!);
  checkWeights(given, ports);
  const size = Math.hypot(...given.flat()), weights = given.map(([re, im]): Complex => [re / size, im / size]);
  const summed = weightedSum(results, weights);
  if (rms(summed.values) < CANCELLED * rms(results[0].pattern.values)) {
    const problem = "The ports' fields cancel in their sum.";
    if (options.weights) throw new InputError(problem, { remedy: "Give other weights." });
    options.onWarning?.(`${problem} The first port's weight is therefore reversed.`);
    return await combinePorts(results, { ...options, weights: given.with(0, [-1, 0]) });
  }

  const patterns = results.map(patternOf);
  const finest = patterns.reduce((a, b) => b.powers.length > a.powers.length ? b : a);

  const { frequency, floor, valid, calibration } = results[0];
  const sum = { ...gridRadiator(summed), frequency, floor, valid };
  const sparse = results.some((result) => result.sparse);
  return {
    frequency,
    ports,
    best: bestPort(results, patterns, finest, region),
    weights,
    sum: await analyseQuietly(sum, { coPolarisation, region, calibration, signal }, sparse),
    envelopeCorrelation: envelopeCorrelation(patterns, finest),
  };
}

/** Σ w·F on the finest of the ports' grids. Calibrated ports are first brought to the first one's scale. */
function weightedSum(results: Analysis[], weights: Complex[]): Analysis["pattern"] {
  const { pattern: grid } = results.reduce((a, b) => b.pattern.values.length > a.pattern.values.length ? b : a);
  const values = new Float64Array(grid.values.length);
  results.forEach(({ pattern, calibration }, i) => {
    const own = interpolate(pattern, grid).values;
    const level = calibration ? Math.sqrt(calibration.scale / results[0].scale) : 1;
    for (let at = 0; at < values.length; at += 2) {
      const [re, im] = times(weights[i], [own[at], own[at + 1]]);
      values[at] += level * re;
      values[at + 1] += level * im;
    }
  });
  return { ...grid, values, port: "sum" };
}

/** ρ = |∫F₁·F₂* dΩ|² / (∫|F₁|² dΩ · ∫|F₂|² dΩ), over the directions that are judged. */
function envelopeCorrelation(patterns: DensePattern[], { lattice, areas }: DensePattern): number[][] {
  const fields = patterns.map(({ at }) => latticeValues(lattice!, at).map((value) => value || 0));
  const overlap = (a: Float64Array, b: Float64Array): number => {
    let re = 0, im = 0;
    for (let at = 0; at < a.length; at += 2) {
      re += areas[at >> 2] * (a[at] * b[at] + a[at + 1] * b[at + 1]);
      im += areas[at >> 2] * (a[at + 1] * b[at] - a[at] * b[at + 1]);
    }
    return Math.hypot(re, im);
  };
  const powers = fields.map((field) => overlap(field, field));
  return fields.map((a, i) => fields.map((b, j) => i === j ? 1 : overlap(a, b) ** 2 / (powers[i] * powers[j])));
}
