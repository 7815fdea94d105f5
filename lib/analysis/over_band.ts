/** How one port changes with frequency. */
import { InputError } from "../common/errors.ts";
import { add, distance, scale, type Vector } from "../common/vector.ts";
import type { Direction } from "../pattern/field.ts";
import { type Figure, withheldFigure } from "../pattern/figures.ts";
import { detectGrid } from "../pattern/grid.ts";
import { gridInterpolator } from "../pattern/interpolate.ts";
import { powerOf } from "../pattern/lattice.ts";
import { inCone } from "../pattern/region.ts";
import { blindness } from "./blind.ts";
import { errorToward } from "./error_map.ts";
import { rms, withError } from "./errors.ts";
import type { Analysis, PortOverBand } from "./result.ts";
import { incoherence } from "./without_phase.ts";

/** The field in the direction of the delay, and the RMS error of its phase in radians, if that is known. */
interface Phasor {
  field: number[];
  phaseError?: number;
}

/** A step this many times as wide as the one on a frequency's other side is a gap, and gives it no slope. */
const GAP = 5;

/** A field under this share of the pattern's RMS is a null, whose phase is the rounding's. */
const NULL = 1e-4;

/** In radians. With a greater error, a phase could be counted in the wrong turn. */
const MOST_PHASE_ERROR = 0.5;

/** The group delay of each result, and the summary of them all. They are one port's, at rising frequencies. */
export function overBand(results: Analysis[], direction?: Direction): { delays: Figure[]; summary: PortOverBand } {
  const { peakTheta, peakPhi } = results[(results.length - 1) >> 1].figures;
  const peak = peakTheta.withheld || peakPhi.withheld ? undefined : [peakTheta.value, peakPhi.value] as const;
  const hasDelay = results.some((result) => !result.cuts && !incoherence(result));
  const delayDirection = hasDelay ? direction ?? peak : undefined,
    frequencies = results.map(({ frequency }) => frequency!);
  const phasors = results.map((result) =>
    blindness(result) ?? incoherence(result) ??
      (delayDirection
        ? phasorOf(result, delayDirection, !!direction)
        : "The peak is withheld. Name a direction for it.")
  );

  const centres = results.flatMap(({ phaseCentre }): Vector[] =>
    phaseCentre && !phaseCentre.variationDeg.withheld ? [phaseCentre.position] : []
  );
  const mean = centres.length === results.length ? scale(centres.reduce(add), 1 / centres.length) : undefined;
  return {
    delays: groupDelays(frequencies, phasors),
    summary: {
      port: results[0].port,
      delayDirection: delayDirection ?? [NaN, NaN],
      delayAmbiguity: Math.min(...frequencies.map((_, i) => delayAmbiguity(frequencies, i))),
      meanPhaseCentre: mean,
      phaseCentreVariation: mean && Math.max(...centres.map((centre) => distance(centre, mean))),
    },
  };
}

/** In seconds: the phases give the delay at one of these rising frequencies only modulo this. */
export function delayAmbiguity(frequencies: number[], index: number): number {
  const [before, after] = neighbours(frequencies, index).map((i) => Math.abs(frequencies[i] - frequencies[index]));
  return 1 / Math.max(before, after);
}

/** The frequencies either side that give the slope at one. At an end, or beside a gap, it stands for one of them. */
function neighbours(frequencies: number[], i: number): [before: number, after: number] {
  const down = i > 0 ? frequencies[i] - frequencies[i - 1] : Infinity;
  const up = (frequencies[i + 1] ?? Infinity) - frequencies[i];
  return [down > GAP * up ? i : i - 1, up > GAP * down ? i : i + 1];
}

/** τ = −dψ/dω. From one frequency to the next ψ changes by arg(F₁ᴴ·F₂), which needs no choice of polarisation. */
function groupDelays(frequencies: number[], phasors: (Phasor | string)[]): Figure[] {
  const omegas = frequencies.map((frequency) => 2 * Math.PI * frequency), steps: number[] = [];
  for (let i = 0; i + 1 < phasors.length; i++) {
    const [first, second] = [phasors[i], phasors[i + 1]], span = omegas[i + 1] - omegas[i];
    if (typeof first === "string" || typeof second === "string") {
      steps.push(NaN);
      continue;
    }
    const a = first.field, b = second.field;
    const re = a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
    const im = a[0] * b[1] - a[1] * b[0] + a[2] * b[3] - a[3] * b[2];
    // Of the delays that the phase allows, take the nearest to the last: a long cable may put it near half a turn.
    const expected = (steps.findLast(Number.isFinite) ?? 0) * span, lag = -Math.atan2(im, re);
    const turns = Math.abs(expected) > Math.PI / 2 ? Math.round((expected - lag) / (2 * Math.PI)) : 0;
    steps.push((lag + 2 * Math.PI * turns) / span);
  }

  return frequencies.map((_, i) => {
    const [before, after] = neighbours(frequencies, i), span = omegas[after] - omegas[before];
    const reason = [i, before, after].map((at) => phasors[at]).find((each) => typeof each === "string");
    if (reason) return withheldFigure(reason);

    // The slope of the parabola through three phases weights each step by the length of the other.
    const share = before === i ? 0 : after === i ? 1 : (omegas[after] - omegas[i]) / span;
    const delay = (share > 0 ? share * steps[before] : 0) + (share < 1 ? (1 - share) * steps[i] : 0);
    const errors = [before, i, after].map((at) => (phasors[at] as Phasor).phaseError);
    if (errors.includes(undefined)) return withError(delay, undefined);

    const down = share && share / (omegas[i] - omegas[before]),
      up = 1 - share && (1 - share) / (omegas[after] - omegas[i]);
    return withError(delay, Math.hypot(down * errors[0]!, (down - up) * errors[1]!, up * errors[2]!));
  });
}

/** The phasor, or why its phase is not known. A direction that the user `named` must be on the pattern's grid. */
function phasorOf(result: Analysis, direction: Direction, named: boolean): Phasor | string {
  const { pattern, valid } = result, [theta, phi] = direction;
  const field = gridInterpolator(pattern, detectGrid(pattern)!)(theta, phi), error = errorToward(result, direction);
  if (!field && named) {
    throw new InputError(`The field is not known at θ = ${theta}°, φ = ${phi}°, the direction of the group delay.`, {
      file: pattern.file,
      remedy: "Name a direction that every frequency covers.",
    });
  }
  if (!field || error === Infinity || (valid && !inCone(valid, theta, phi))) return "Its direction was not measured.";

  // One polarisation has up to all of an error e, and half of its power turns the phase: σ² = e²/2|F|².
  const amplitude = Math.sqrt(powerOf(field)), phaseError = error && error / (Math.SQRT2 * amplitude);
  const weak = amplitude < NULL * rms(pattern.values) || phaseError! > MOST_PHASE_ERROR;
  return weak ? "The field in its direction is too weak to have a phase." : { field, phaseError };
}
