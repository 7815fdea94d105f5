/** How one port changes with frequency. */
import { InputError } from "../common/errors.ts";
import { add, distance, scale, type Vector } from "../common/vector.ts";
import type { Direction } from "../pattern/field.ts";
import type { Figure } from "../pattern/figures.ts";
import { detectGrid } from "../pattern/grid.ts";
import { gridInterpolator } from "../pattern/interpolate.ts";
import { powerOf } from "../pattern/lattice.ts";
import { withError } from "./errors.ts";
import type { Analysis, PortOverBand } from "./result.ts";

/** The group delay of each result, and the summary of them all. They are one port's, at rising frequencies. */
export function overBand(results: Analysis[], direction?: Direction): { delays: Figure[]; summary: PortOverBand } {
  const { peakTheta, peakPhi } = results[(results.length - 1) >> 1].figures;
  const delayDirection = direction ?? [peakTheta.value, peakPhi.value];
  const widest = Math.max(...results.slice(1).map(({ frequency }, i) => frequency! - results[i].frequency!));
  const centres = results.flatMap(({ phaseCentre }): Vector[] => phaseCentre ? [phaseCentre.position] : []);
  const mean = centres.length > 0 ? scale(centres.reduce(add), 1 / centres.length) : undefined;
  return {
    delays: groupDelays(results, delayDirection),
    summary: {
      port: results[0].port,
      delayDirection,
      delayAmbiguity: 1 / widest,
      meanPhaseCentre: mean,
      phaseCentreVariation: mean && Math.max(...centres.map((centre) => distance(centre, mean))),
    },
  };
}

/** τ = −dψ/dω. From one frequency to the next ψ changes by arg(F₁ᴴ·F₂), which needs no choice of polarisation. */
function groupDelays(results: Analysis[], direction: Direction): Figure[] {
  const fields = results.map((result) => fieldTowards(result, direction));
  const omegas = results.map(({ frequency }) => 2 * Math.PI * frequency!);
  const steps: number[] = [];
  for (let i = 0; i + 1 < results.length; i++) {
    const [a, b] = [fields[i], fields[i + 1]], span = omegas[i + 1] - omegas[i];
    const re = a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
    const im = a[0] * b[1] - a[1] * b[0] + a[2] * b[3] - a[3] * b[2];
    // Of the delays that the phase allows, take the nearest to the last: a long cable may put it near half a turn.
    const expected = (steps.at(-1) ?? 0) * span, lag = -Math.atan2(im, re);
    const turns = Math.abs(expected) > Math.PI / 2 ? Math.round((expected - lag) / (2 * Math.PI)) : 0;
    steps.push((lag + 2 * Math.PI * turns) / span);
  }

  // One polarisation has up to all of an error e, and half of its power turns the phase: σ² = e²/2|F|².
  const phaseErrors = results.map(({ error }, i) => error && error / Math.sqrt(2 * powerOf(fields[i])));
  return results.map((_, i) => {
    const before = Math.max(0, i - 1),
      after = Math.min(results.length - 1, i + 1),
      span = omegas[after] - omegas[before];
    // The slope of the parabola through three phases weights each step by the length of the other.
    const share = (omegas[after] - omegas[i]) / span;
    const delay = before === i
      ? steps[i]
      : after === i
      ? steps[before]
      : share * steps[before] + (1 - share) * steps[i];
    const [first, last] = [phaseErrors[before], phaseErrors[after]];
    return withError(delay, first === undefined || last === undefined ? undefined : Math.hypot(first, last) / span);
  });
}

function fieldTowards({ pattern }: Analysis, [theta, phi]: Direction): number[] {
  const value = gridInterpolator(pattern, detectGrid(pattern)!)(theta, phi);
  if (value) return value;
  throw new InputError(`The field is not known at θ = ${theta}°, φ = ${phi}°, the direction of the group delay.`, {
    file: pattern.file,
    remedy: "Name a direction that every frequency covers.",
  });
}
