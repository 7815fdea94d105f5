/** Spherical waves that stop where the noise begins, and draws of their error. */
import { seededRandom } from "../common/random.ts";
import { inner } from "../common/vector.ts";
import type { Field } from "../pattern/field.ts";
import { powerOf } from "../pattern/lattice.ts";
import { addRandom, emptyModes, modeIndex, type Modes, truncated } from "./modes.ts";
import { modeOperator } from "./operator.ts";
import { misfitOf, modeNoise, type WaveProblem } from "./problem.ts";
import { radialFunctions } from "./special.ts";
import { type SolveOptions, solveWaves } from "./transform.ts";
import { modeCount } from "./truncation.ts";

/** The spherical waves of a scan, and how well they are known. */
export interface Expansion {
  modes: Modes;
  /** The samples in use, after any blocked cone was removed. */
  samples: Field;
  /** ‖fitted − readings‖ / ‖readings‖, unweighted, before the degrees that hold only noise are dropped. */
  residual: number;
  /** Independent draws of the waves' error, or of the part that is due to "noise", "gaps" or "truncation", the tail. */
  errorsOf(cause?: string): Modes[];
  /** What each cause adds to the error's Σ|coefficient|². The tail lies beyond the last degree and order. */
  causes: { noise: number; gaps: number; tail: number };
  /** The steps of the scan hold fewer modes than were asked for, or none were asked for. */
  limitedByScan: boolean;
}

type Index = (degree: number, order: number) => number;

/** A spectrum that has not begun to fall is taken to lose this much power from one pair of degrees to the next. */
const SLOWEST_FALL = 0.5;

/** The estimate is at least this share of the error that a cone could hide. */
const LEAST_OF_POSSIBLE = 0.4;

/**
 * As `sphericalWaves`, but with neither a degree nor a minimum radius it stops at the degree of least expected error.
 * The error has three parts: noise, as the residual shows it; gaps in the scan; and the degrees beyond the last.
 */
export async function expand(field: Field, options: SolveOptions, draws: number): Promise<Expansion> {
  const { modes: all, errors, likely, problem, measured, wanted } = await solveWaves(field, options, draws);
  const { residual, noise } = noiseOf(all, problem);
  const powers = powersBy(all, (n) => n), noisePowers = powersBy(all, (n) => n, noise);
  const modes = truncated(all, wanted === undefined ? bestDegree(powers, noisePowers) : all.degree);

  const signalBy = (index: Index): Float64Array => {
    const floor = powersBy(all, index, noise);
    return powersBy(all, index).map((power, i) => Math.max(0, power - floor[i]));
  };
  const byOrder = signalBy((_, m) => Math.abs(m)).subarray(0, all.order + 1);
  const continued = tailPower(signalBy((n) => n)) +
    (all.order < all.degree && !options.unmeasured ? tailPower(byOrder) : 0);
  // A scan that holds more degrees than were asked for has the next ones in its residual.
  const limitedByScan = all.order < (wanted ?? Infinity);
  const next = modeCount({ degree: all.degree + 2, order: all.degree + 2 });
  const shown = !limitedByScan && 2 * next <= problem.samples.positionOf.length;
  const tail = shown ? Math.min(continued, residual ** 2 * sum(powers)) : continued;
  const dropped = sum(powers.subarray(modes.degree + 1)) - sum(noisePowers.subarray(modes.degree + 1));

  // What is left out is drawn in the next two degrees. A tail counts twice: it is missing, and it is aliased.
  const lost = 2 * tail + Math.max(0, dropped);
  const wider = modes.degree + 2;
  const beyond = new Float64Array(wider + 1).fill(lost / (8 * wider), modes.degree + 1);

  const white = sum(noisePowers.subarray(0, modes.degree + 1)), size = emptyModes(wider).coefficients.length;
  const meanPower = (all: Float64Array[] = []): number =>
    all.reduce((mean, draw) => mean + inner(draw.subarray(0, size), draw) / all.length, 0);
  // The intervals are for what a cone could hold, and the estimate for what it probably does.
  const whole = likely ? Math.max(meanPower(likely), LEAST_OF_POSSIBLE ** 2 * meanPower(errors)) : meanPower(errors);
  const causes = { noise: white, gaps: Math.max(0, whole - white), tail: lost };

  const drawn = (cause?: string): Modes[] => {
    const [ofNoise, ofTail] = [2, 6].map(seededRandom);
    // A solver's draws hold noise and gaps together, and go by the name of the greater.
    const hasOwn = !cause || cause === (causes.gaps > white ? "gaps" : "noise");
    return Array.from({ length: errors?.length ?? draws }, (_, i) => {
      const draw = { ...emptyModes(wider), frequency: modes.frequency };
      if (hasOwn && errors) draw.coefficients.set(errors[i].subarray(0, size));
      else if (hasOwn) addRandom({ ...draw, order: modes.order }, noise.subarray(0, modes.degree + 1), ofNoise);
      if (!cause || cause === "truncation") addRandom(draw, beyond, ofTail);
      return draw;
    });
  };
  return { modes, samples: measured, residual, errorsOf: drawn, causes, limitedByScan };
}

/** The variance that the residual implies for a coefficient of each degree, were the whole sphere scanned as densely. */
function noiseOf(modes: Modes, problem: WaveProblem): { residual: number; noise: Float64Array } {
  const { samples, k, probe, innermost } = problem;
  const misfit = misfitOf(problem, modeOperator(modes, k, samples, probe).apply(modes.coefficients));
  const variance = modeNoise(problem, misfit), { te, tm } = radialFunctions(modes.degree, k, innermost);
  const noise = new Float64Array(modes.degree + 1).map((_, n) => {
    const [a, b] = [te, tm].map((radial) => 1 / (radial[2 * n] ** 2 + radial[2 * n + 1] ** 2));
    return n && variance * (a + b) / 2;
  });
  return { residual: Math.sqrt(misfit / inner(samples.values, samples.values)), noise };
}

/** The power of the modes for each value of `index`; or, given a variance for each degree, its expected value. */
function powersBy({ degree, order, coefficients }: Modes, index: Index, variances?: Float64Array): Float64Array {
  const powers = new Float64Array(degree + 1);
  for (let n = 1; n <= degree; n++) {
    for (let m = -Math.min(n, order); m <= Math.min(n, order); m++) {
      powers[index(n, m)] += variances ? 2 * variances[n] : powerOf(coefficients, modeIndex(m, n));
    }
  }
  return powers;
}

/** Mallows's criterion: keeping a degree adds its noise to the error, and takes away its power less its noise. */
function bestDegree(powers: Float64Array, noisePowers: Float64Array): number {
  let best = powers.length - 1;
  for (let n = best, gained = 0; n > 1; n--) {
    gained += powers[n] - 2 * noisePowers[n];
    if (gained <= 0) [best, gained] = [n - 1, 0];
  }
  return best;
}

/** The sum of a geometric series that continues the spectrum, by pairs of terms since symmetry can empty every other. */
function tailPower(powers: Float64Array): number {
  const last = sum(powers.subarray(-2)), before = sum(powers.subarray(-4, -2));
  const ratio = Math.min(SLOWEST_FALL, last / before || 0);
  return last * ratio / (1 - ratio);
}

function sum(values: Float64Array): number {
  return values.reduce((a, b) => a + b, 0);
}
