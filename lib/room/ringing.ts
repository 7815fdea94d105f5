/**
 * The resonances that all of a port's readings share.
 *
 * A resonance is a factor 1/(x − p), where x runs from −1 to 1 over the band. It gives the direct wave, and each echo,
 * a tail in time that may reach the next echo. Multiplying by x − p ends the tails, so the right p is the one that
 * leaves the least area under the power by delay, in decibels. That area is Whittle's likelihood.
 */
import { type Complex, times } from "../common/vector.ts";
import { rowPowers, total } from "../inference/prior.ts";
import { multiply } from "../linalg/multiply.ts";
import { taperOf, type Traces } from "./traces.ts";

const MOST_POLES = 4;

/** A pole must lower the area, in natural logarithms, as much as losing 20 dB at one resolved delay does. */
const LEAST_GAIN = 14;

/** Relative to the strongest delay: clear of the taper's side lobes. */
const FLOOR = 1e-8;

/** Traces at even steps, with the standard deviation of their noise at each frequency. */
export type Sampled = Traces & { deviations: Float64Array };

/** Π(x − p) at these frequencies, real and imaginary, with one more pole each time. */
export async function* dampingsOf(traces: Sampled, at: Float64Array): AsyncGenerator<Float64Array> {
  const poles: Complex[] = [];
  while (poles.length < MOST_POLES) {
    const { pole, gain } = await bestPole(traces, poles);
    if (!(gain > LEAST_GAIN)) break;
    poles.push(pole);

    // A pole that was found alone is a compromise between several.
    for (let turn = 0; poles.length > 1 && turn < 2 * poles.length; turn++) {
      poles.shift();
      poles.push((await bestPole(traces, poles)).pole);
    }
    yield productOf(at, poles);
  }
}

async function bestPole(traces: Sampled, others: Complex[]): Promise<{ pole: Complex; gain: number }> {
  const { area, without } = await areasOf(traces, others);
  const narrowest = 0.5 / traces.frequencies.length;
  let best = { centre: 0, width: 1, area: Infinity };
  const improves = (centre: number, width: number): boolean => {
    const own = width < narrowest || Math.hypot(centre, width) > 4 ? Infinity : area([centre, width]);
    if (!(own < best.area)) return false;
    best = { centre, width, area: own };
    return true;
  };

  for (let width = 2; width > narrowest; width /= 2) {
    for (let centre = -1.2; centre < 1.25; centre += 0.1) improves(centre, width);
  }
  for (let step = 0.1; step > 1e-5;) {
    const { centre, width } = best;
    const moves = [[step, 0], [-step, 0], [0, step], [0, -step]];
    if (!moves.some(([along, across]) => improves(centre + along, width + across))) step /= 2;
  }
  return { pole: [best.centre, best.width], gain: without - best.area };
}

/** The area with one more pole, and without. At each delay the power is ‖V − p·U‖², over that of the noise. */
async function areasOf(traces: Sampled, poles: Complex[]): Promise<{ area(pole: Complex): number; without: number }> {
  const { frequencies, values, steering, deviations } = traces;
  const places = placesOf(frequencies), taper = taperOf(frequencies), product = productOf(frequencies, poles);
  const tapered = values.copy().multiplyRows(product).scaleRows(taper);
  const u = await multiply(steering, tapered, { left: "C" });
  const v = await multiply(steering, tapered.scaleRows(places), { left: "C" });

  // Re V·U* and Im V·U* follow from the powers of V − U and V − jU.
  const [uu, vv] = [rowPowers(u), rowPowers(v)];
  const [re, im] = ([[-1, 0], [0, -1]] as const).map((factor) =>
    rowPowers(v.copy().add(u, factor)).map((power, delay) => (uu[delay] + vv[delay] - power) / 2)
  );

  const weights = taper.map((weight, i) =>
    (weight * deviations[i] * Math.hypot(product[2 * i], product[2 * i + 1])) ** 2
  );
  const [sum, first, second] = [0, 1, 2].map((n) => total(weights.map((weight, i) => weight * places[i] ** n)));
  const floor = FLOOR * Math.max(...uu) / sum;
  return {
    without: total(uu.map((power) => Math.log(power / sum + floor))),
    area([x, y]: Complex): number {
      const square = x * x + y * y, noise = second - 2 * x * first + square * sum;
      let area = 0;
      for (let d = 0; d < uu.length; d++) {
        area += Math.log((vv[d] - 2 * (x * re[d] + y * im[d]) + square * uu[d]) / noise + floor);
      }
      return area;
    },
  };
}

function productOf(frequencies: Float64Array, poles: Complex[]): Float64Array {
  const at = (x: number): Complex => poles.reduce((product, [re, im]) => times(product, [x - re, -im]), [1, 0]);
  return Float64Array.from([...placesOf(frequencies)].flatMap(at));
}

function placesOf(frequencies: Float64Array): Float64Array {
  const span = frequencies.at(-1)! - frequencies[0];
  return frequencies.map((frequency) => 2 * (frequency - frequencies[0]) / span - 1);
}
