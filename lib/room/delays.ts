/**
 * The power that arrives at each delay, by sparse Bayesian learning.
 *
 * Each trace is y = A·x + n. A's columns are the delays times the port's resonances, and x has a variance γ at each
 * delay that all the traces share. MacKay's fixed point learns γ, as in `inference/retune.ts`. No window enters the
 * result, so it holds up to the band's edges.
 */
import { rowPowers, total } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { identityPlusGram } from "../linalg/positive.ts";
import { dampingsOf, type Sampled } from "./ringing.ts";
import { evenlyStepped, OVERSAMPLING, taperOf, type Traces } from "./traces.ts";

/** The cost grows as the cube of their number. Weaker delays count as noise. */
const MOST_DELAYS = 450;

/** The noise is held at first, or it would take what the periodogram hid before any delay could. */
const ROUNDS = { held: 4, most: 30 };

/** A gain of evidence, for each trace, that is not worth another round or another resonance. */
const SETTLED = 0.05;

/** A delay goes if the traces determine less than this share of a coefficient there, unless it grows by this factor. */
const FADED = 0.03, GROWING = 1.3;

/** Relative to the power that is expected at its frequency: −100 dB, which keeps exact readings well conditioned. */
const LEAST_NOISE = 1e-10;

export interface Delays {
  /** The indices of the delays in use, and γ of each. */
  used: number[];
  variances: Float64Array;
  /** The variance at each frequency of the noise that is the same at all, and of the noise that follows the level. */
  noises: Float64Array[];
  /** The standard deviation of the noise at each frequency. */
  deviations: Float64Array;
  /** Frequencies × delays in use: A·√γ, with each row over the noise's deviation. */
  whitened: Matrix;
  /** Delays in use × frequencies. It takes a whitened trace to the mean of x/√γ. */
  estimator: Matrix;
  /** Those means, for each trace. */
  means: Matrix;
  /** The mean square of what they leave of the whitened traces, at each frequency. */
  residuals: Float64Array;
  /** How many coefficients each delay takes from a trace, and how many each frequency has to spare. */
  determined: Float64Array;
  spare: Float64Array;
  /** The γ that noise alone would give one resolved delay. */
  noise: number;
  /** The logarithm of a trace's marginal likelihood, on average. */
  evidence: number;
}

/** The delays' posterior, with as many resonances as raise the evidence. */
export async function learnDelays(traces: Traces, signal?: AbortSignal): Promise<Delays> {
  const none = new Float64Array(2 * traces.values.rows).map((_, at) => 1 - at % 2);
  const plain = await learnWith(traces, none, signal);

  let best = plain;
  for await (const damping of dampingsOf(await resampled(traces, plain), traces.frequencies)) {
    const trial = await learnWith(traces, damping, signal);
    if (trial.evidence > best.evidence + SETTLED) best = trial;
  }
  return best;
}

/** The traces at the even steps that a periodogram needs: the posterior mean, and the nearest frequency's residual. */
async function resampled(traces: Traces, { used, variances, means, deviations }: Delays): Promise<Sampled> {
  const even = evenlyStepped(traces), half = (even.frequencies[1] - even.frequencies[0]) / 2;
  const nearest = even.frequencies.map((at) => traces.frequencies.findLastIndex((own) => own < at + half));
  const change = even.steering.selectColumns(used).add(traces.steering.selectColumns(used).selectRows(nearest), -1);
  const amounts = means.copy().scaleRows(variances.map(Math.sqrt));
  return {
    ...even,
    values: await multiply(change, amounts, { into: traces.values.selectRows(nearest), beta: 1 }),
    deviations: nearest.map((i) => deviations[i]),
  };
}

/** The resonances are one over the `damping`. */
async function learnWith(traces: Traces, damping: Float64Array, signal?: AbortSignal): Promise<Delays> {
  let delays = await condition(traces, damping, await firstPrior(traces, damping));
  for (let round = 0, gain = Infinity; round < ROUNDS.most && (round <= ROUNDS.held || gain > SETTLED); round++) {
    signal?.throwIfAborted();
    const noises = round < ROUNDS.held ? delays.noises : nextNoises(delays);
    const next = await condition(traces, damping, { ...nextVariances(delays), noises });
    [gain, delays] = [next.evidence - delays.evidence, next];
  }
  return delays;
}

async function condition({ steering, values }: Traces, damping: Float64Array, prior: Prior): Promise<Delays> {
  const { used, variances, noises: [fixed, relative] } = prior;
  const powers = rowPowers(Matrix.vector(damping));
  const resonances = damping.map((value, at) => (at % 2 ? -value : value) / powers[at >> 1]);
  const least = LEAST_NOISE * total(variances);
  const deviations = powers.map((power, i) => Math.sqrt(Math.max(fixed[i] + relative[i], least / power)));
  const roots = deviations.map((deviation) => 1 / deviation);
  const a = steering.selectColumns(used).multiplyRows(resonances).scaleRows(roots).scaleColumns(
    variances.map(Math.sqrt),
  );

  // The estimator is (I + Aᴴ·A)⁻¹·Aᴴ, found by the shorter side.
  const tall = a.rows > a.cols;
  using factor = await identityPlusGram(a, tall ? "columns" : "rows");
  const estimator = tall ? await factor.solve(a.adjoint()) : (await factor.solve(a.copy())).adjoint();

  const readings = values.copy().scaleRows(roots), means = await multiply(estimator, readings);
  const misses = await multiply(a, means, { into: readings, alpha: -1, beta: 1 });
  const misfit = (means.norm() ** 2 + misses.norm() ** 2) / values.cols;
  return {
    ...prior,
    deviations,
    whitened: a,
    estimator,
    means,
    residuals: rowPowers(misses),
    ...freedomOf(a, estimator),
    noise: 1 / total(roots.map((root, i) => root ** 2 / powers[i])),
    evidence: 2 * total(roots.map(Math.log)) - factor.logDeterminant - misfit,
  };
}

type Prior = Pick<Delays, "used" | "variances" | "noises">;

/** From the periodogram, whose lowest tenth is the noise. Its taper hides the band's edges, so faint delays start too. */
async function firstPrior({ frequencies, values, steering }: Traces, damping: Float64Array): Promise<Prior> {
  const taper = taperOf(frequencies), tapered = values.copy().multiplyRows(damping).scaleRows(taper);
  const powers = rowPowers(await multiply(steering, tapered, { left: "C" }));
  const falling = [...powers.keys()].sort((a, b) => powers[b] - powers[a]);
  const floor = powers[falling[Math.floor(0.9 * falling.length)]];
  const used = falling.slice(0, MOST_DELAYS);

  const gains = rowPowers(Matrix.vector(damping).copy().scaleRows(taper));
  const noises = [gains.map(() => 1), rowPowers(values)].map((shape) => {
    const factor = floor / 2 / total(shape.map((power, i) => power * gains[i]));
    return shape.map((power) => factor * power);
  });
  return {
    used,
    variances: Float64Array.from(
      used,
      (delay) => Math.max(powers[delay] - 2 * floor, FADED * floor) / (2 * OVERSAMPLING),
    ),
    noises,
  };
}

function nextVariances({ used, variances, means, determined }: Delays): Omit<Prior, "noises"> {
  const ratios = rowPowers(means).map((observed, i) => observed / determined[i]);
  const lasting = [...used.keys()].filter((i) => i === 0 || determined[i] > FADED || ratios[i] > GROWING);
  return {
    used: lasting.map((i) => used[i]),
    variances: Float64Array.from(lasting, (i) => variances[i] * ratios[i]),
  };
}

function nextNoises({ noises, deviations, residuals, spare }: Delays): Float64Array[] {
  return noises.map((noise) => {
    const weighed = (all: Float64Array): number => total(all.map((value, i) => value * noise[i] / deviations[i] ** 2));
    const ratio = weighed(residuals) / weighed(spare);
    return ratio > 0 ? noise.map((variance) => ratio * variance) : noise;
  });
}

/** The diagonals of M·A and I − A·M, for the estimator M. */
function freedomOf(a: Matrix, estimator: Matrix): Pick<Delays, "determined" | "spare"> {
  const determined = new Float64Array(a.cols), spare = new Float64Array(a.rows).fill(1);
  const transposed = estimator.transpose();
  for (let delay = 0; delay < a.cols; delay++) {
    const x = a.column(delay), y = transposed.column(delay);
    for (let i = 0; i < a.rows; i++) {
      const part = x[2 * i] * y[2 * i] - x[2 * i + 1] * y[2 * i + 1];
      determined[delay] += part;
      spare[i] -= part;
    }
  }
  return { determined, spare };
}
