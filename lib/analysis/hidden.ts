/** What the directions that were not measured could hold. */
import { type DensePattern, patternOver } from "../pattern/dense.ts";
import { evenDirections } from "../pattern/directions.ts";
import { gapBeside, outsideName } from "../pattern/extent.ts";
import { type Features, powerAt } from "../pattern/features.ts";
import type { Direction } from "../pattern/field.ts";
import { COVERAGE_FACTOR } from "../pattern/figures.ts";
import { powerOf } from "../pattern/lattice.ts";
import { inRegion, phiSpan, type Region } from "../pattern/region.ts";
import { highest } from "../pattern/summit.ts";
import { type ErrorsAt, rms, rmsErrors } from "./errors.ts";
import { solidAngleOf } from "./region.ts";

/** The part of a pattern that the data neither measured nor pin down. Amplitudes are in the field's units. */
export interface Unmeasured {
  /** The directions that were measured. */
  measured: Region;
  /** The greatest θ that there is, in degrees. */
  end: number;
  /** The others, in words. */
  name: string;
  /** ∫|F|² dΩ over the measured directions. */
  measuredPower: number;
  /** The greatest amplitude on their edge. */
  rim: number;
  /** What an extrapolation allows at most: the amplitude, if that is bounded, and ∫|F|² dΩ. */
  extrapolated?: { level: number; power: number };
}

/** The most that those directions could hold. */
export interface Hidden extends Unmeasured {
  /** The greatest amplitude. It is infinite where nothing bounds it. */
  level: number;
  /** The greatest ∫|F|² dΩ. */
  power: number;
}

/**
 * Twice the greatest error of an extrapolation, over the RMS field that was measured. Up to the first it may hold the
 * peak, and up to the second it serves as a measurement of the rest. Beyond the third it is a guess, which bounds no lobe.
 */
const AS_PEAK = 0.02, AS_MEASURED = 0.25, GUESSED = 1;

const DIRECTIONS = 100;

/** Nothing if the radiator's own extrapolation is good enough there, as a small antenna's is across a small cone. */
export async function unmeasuredPart(
  pattern: DensePattern,
  measured: Region,
  { end, extrapolates }: { end: number; extrapolates: boolean },
  errorsAt: ErrorsAt,
): Promise<Unmeasured | undefined> {
  const measuredPower = extrapolates ? patternOver(pattern, measured).total : pattern.total;
  const amplitude = ([theta, phi]: Direction): number => Math.sqrt(powerOf(pattern.at(theta, phi) ?? [0, 0, 0, 0]));
  const rim = Math.max(...edgeOf(measured, end).map(amplitude));
  const part = { measured, end, name: outsideName(measured, end), measuredPower, rim };
  if (!extrapolates) return part;

  const directions = outside(measured, end), errors = rmsErrors((await errorsAt(directions))!);
  const doubt = COVERAGE_FACTOR * Math.max(...errors) / Math.sqrt(measuredPower / solidAngleOf(measured));
  const [theta, phi] = highest(pattern, pattern.powers, powerAt(pattern))!.direction;
  if (doubt <= (inRegion(measured, theta, phi) ? AS_MEASURED : AS_PEAK)) return undefined;
  const levels = directions.map((direction, i) => amplitude(direction) + COVERAGE_FACTOR * errors[i]);
  const level = doubt > GUESSED ? Infinity : Math.max(...levels);
  return { ...part, extrapolated: { level, power: rms(levels) ** 2 * solidAngleOutside(part) } };
}

/**
 * A gap narrower than the main beam hides no lobe of its own. In a wider one the power is taken to be at most that of
 * the measured peak everywhere: more than that would be a peak itself, and raise the directivity again.
 */
export function hiddenIn(part: Unmeasured, { top, widths }: Features): Hidden {
  const { measured, end, rim, extrapolated } = part;
  const narrow = 2 * gapBeside(measured, end) <= Math.min(...widths.map((width) => width(Math.SQRT1_2 * top)), 90);
  const level = Math.min(extrapolated?.level ?? Infinity, narrow ? 2 * rim : Infinity);
  const filled = (level < Infinity ? level : top) ** 2 * solidAngleOutside(part);
  return { ...part, level, power: Math.min(filled, extrapolated?.power ?? Infinity) };
}

function solidAngleOutside({ measured, end }: Pick<Unmeasured, "measured" | "end">): number {
  return solidAngleOf({ theta: [0, end] }) - solidAngleOf(measured);
}

/** The regions that make up the rest of the sphere, or of its part above a floor. */
export function regionsOutside({ theta: [first, last], phi }: Region, end: number): Region[] {
  return [
    first > 0 && { theta: [0, first] } satisfies Region,
    last < end && { theta: [last, end] } satisfies Region,
    phi && { theta: [first, last], phi: [phi[1], phi[0]] } satisfies Region,
  ].filter((region) => !!region);
}

/** Directions that each stand for about the same solid angle. */
function outside(measured: Region, end: number): Direction[] {
  const whole = solidAngleOutside({ measured, end });
  return regionsOutside(measured, end).flatMap((region) => {
    const { angles } = evenDirections(Math.ceil(DIRECTIONS * solidAngleOf(region) / whole), region);
    return Array.from({ length: angles.length / 2 }, (_, i): Direction => [angles[2 * i], angles[2 * i + 1]]);
  });
}

function edgeOf(measured: Region, end: number): Direction[] {
  const { theta: [first, last], phi } = measured, shares = Array.from({ length: 181 }, (_, i) => i / 180);
  const rings = [first > 0 ? [first] : [], last < end ? [last] : []].flat();
  return [
    ...rings.flatMap((theta) => shares.map((share): Direction => [theta, (phi?.[0] ?? 0) + share * phiSpan(measured)])),
    ...(phi ?? []).flatMap((side) => shares.map((share): Direction => [first + share * (last - first), side])),
  ];
}

/** The same pattern, judged in the measured directions alone. */
export function measuredCells(pattern: DensePattern, { measured }: Unmeasured): DensePattern {
  const { angles, powers } = pattern;
  return {
    ...pattern,
    powers: powers.map((power, i) => inRegion(measured, angles[2 * i], angles[2 * i + 1]) ? power : NaN),
  };
}
