import { DEGREE } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { formatFrequency, sameFrequency } from "../common/frequency.ts";
import { dot, vectorAt } from "../common/vector.ts";
import { rounded } from "../common/wording.ts";
import { decibels, intensities } from "./directivity.ts";
import { type Field, sphericalFrame } from "./field.ts";
import { anglesOf, commonRadius, detectGrid } from "./grid.ts";
import { interpolate } from "./interpolate.ts";
import { ownComponents, sharesPhase } from "./levels.ts";
import { cellAreas, quadratureWeights, spreadOverRows } from "./weights.ts";

/** Relative L² errors of the complex field. */
export interface FieldError {
  /** Of one component. Where the reference lacks that component, it is relative to the whole reference. */
  theta: number;
  /** Of the other. */
  phi: number;
  /** Of both together. */
  total: number;
}

/** How a field differs from a reference. */
export interface Comparison extends FieldError {
  /** The largest directivity error where the reference is within 3 dB of its peak. */
  beamErrorDb: number;
  /** One of the two has no phase, so the errors are of amplitudes. Those of E_θ and E_φ are NaN unless both have them. */
  levelsOnly?: boolean;
  /** Of a relative comparison: the level in dB and the phase in degrees of the field over the reference. */
  factor?: { db: number; deg: number };
}

/** How to compare two fields. */
export interface CompareOptions {
  /** Whether first to divide the field by the one complex factor that leaves the least error. */
  relative?: boolean;
}

/**
 * Compares at the reference's points, with weight sin θ on a grid and by cell area elsewhere.
 *
 * @param field It must reach every point of the reference; `compareOverlap` takes one that does not.
 * @param reference Of the same frequency, and at the same distance.
 * @param options `relative` removes a difference of level and phase.
 * @returns Errors as ratios, and the beam's error in dB.
 * @example
 * ```ts
 * import { compareFields, readField } from "nearfar";
 *
 * const { total, factor } = compareFields(await readField("full-scan.csv"), await readField("scan.csv"), { relative: true });
 * console.log(total, factor?.db);
 * ```
 */
export function compareFields(field: Field, reference: Field, options: CompareOptions = {}): Comparison {
  checkComparable(field, reference);
  const own = interpolate(field, reference);
  if (!own.phaseGroups && !reference.phaseGroups && own.components === reference.components) {
    return comparerWith(reference, options)(own.values);
  }

  const components = sharedLevels(own, reference), levels = amplitudesOf(reference, components);
  const comparison = comparerWith({ ...reference, values: levels, phaseGroups: undefined }, options)(
    amplitudesOf(own, components),
  );
  return { ...comparison, ...components && { theta: NaN, phi: NaN }, levelsOnly: true };
}

/** The components whose levels two fields both give. One that has the phase between its two gives any. */
function sharedLevels(field: Field, reference: Field): Field["components"] {
  const kinds = new Set(
    [field, reference].filter((own) => own.components || !sharesPhase(own)).map((own) => own.components),
  );
  if (kinds.has("unnamed") && field.components !== reference.components) {
    throw new InputError("One of the two fields does not name its polarisation, so they cannot be compared.", {
      file: reference.file,
      remedy: "Name its column for E_θ or E_φ, or as the total.",
    });
  }
  return kinds.size > 1 ? "total" : [...kinds][0];
}

/** The amplitudes of those components, as real values. */
function amplitudesOf(field: Field, components: Field["components"]): Float64Array {
  const { angles, values } = field, totals = components === "total" ? intensities(field) : undefined;
  if (totals) return values.map((_, at) => at % 4 ? 0 : Math.sqrt(totals[at / 4]));
  const own = angles ? ownComponents({ angles, values, components }) : values;
  return own.map((part, at) => at % 2 ? 0 : Math.hypot(part, own[at + 1]));
}

/** Prepares `compareFields` for many sets of readings that are already at the reference's points. */
export function comparerWith(
  reference: Field,
  { relative }: CompareOptions = {},
): (values: Float64Array) => Comparison {
  if (reference.phaseGroups) {
    const whole = { ...reference, phaseGroups: undefined, components: undefined };
    return (values) => compareFields({ ...whole, values }, reference, { relative });
  }
  const grid = detectGrid(reference), { positionOf } = reference;
  const areas = grid && grid.thetas.length > 2
    ? spreadOverRows(grid, grid.thetas.map((theta) => Math.sin(theta * DEGREE)))
    : cellAreas(reference);
  // How much of each reading is E_θ, and how much E_φ.
  const shares = Array.from(positionOf, (position, reading) => {
    const [, theta, phi] = sphericalFrame(...anglesOf(reference, position));
    const polarisation = vectorAt(reference.polarisations, reading);
    return [dot(polarisation, theta) ** 2, dot(polarisation, phi) ** 2];
  });
  const energies = (values: Float64Array): FieldError => {
    const sums = { theta: 0, phi: 0, total: 0 };
    positionOf.forEach((position, i) => {
      const energy = areas[position] * (values[2 * i] ** 2 + values[2 * i + 1] ** 2);
      sums.theta += shares[i][0] * energy;
      sums.phi += shares[i][1] * energy;
      sums.total += energy;
    });
    return sums;
  };
  const whole = energies(reference.values);
  if (!(whole.total > 0)) {
    throw new InputError("The reference is zero everywhere, so an error relative to it means nothing.", {
      file: reference.file,
      remedy: "Give a reference that holds a field.",
    });
  }
  const weights = quadratureWeights(reference);
  const pattern = (values: Float64Array): Float64Array => {
    const powers = intensities({ ...reference, values });
    const integral = powers.reduce((sum, power, i) => sum + weights[i] * power, 0);
    return powers.map((power) => power / (integral || 1));
  };
  const wanted = pattern(reference.values), edge = wanted.reduce((a, b) => Math.max(a, b)) * 10 ** -0.3;
  const compare = (values: Float64Array): Comparison => {
    const difference = energies(values.map((value, i) => value - reference.values[i]));
    const error = (part: keyof FieldError): number =>
      Math.sqrt(difference[part] / (whole[part] > 1e-20 * whole.total ? whole[part] : whole.total));
    const beamErrorDb = pattern(values).reduce(
      (worst, power, i) => wanted[i] >= edge ? Math.max(worst, Math.abs(decibels(power / wanted[i]))) : worst,
      0,
    );
    return { theta: error("theta"), phi: error("phi"), total: error("total"), beamErrorDb };
  };
  if (!relative) return compare;
  return (values) => {
    const factor = bestFactor(values, reference, areas);
    return { ...compare(withoutFactor(values, factor)), factor };
  };
}

/** The c that makes ‖F/c − R‖ least: c = ⟨F, F⟩/⟨F, R⟩, where ⟨F, R⟩ = Σ area·conj(F)·R. */
function bestFactor(values: Float64Array, reference: Field, areas: Float64Array): { db: number; deg: number } {
  let power = 0, re = 0, im = 0;
  reference.positionOf.forEach((position, i) => {
    const [a, b, c, d] = [values[2 * i], values[2 * i + 1], reference.values[2 * i], reference.values[2 * i + 1]];
    power += areas[position] * (a * a + b * b);
    re += areas[position] * (a * c + b * d);
    im += areas[position] * (a * d - b * c);
  });
  if (re || im) return { db: 20 * Math.log10(power / Math.hypot(re, im)), deg: -Math.atan2(im, re) / DEGREE };
  throw new InputError("The field has nothing in common with the reference, so no factor relates them.", {
    file: reference.file,
    remedy: "Check that neither is zero, and that they have the same polarisation.",
  });
}

/** Complex values divided by a comparison's factor. */
export function withoutFactor(values: Float64Array, { db, deg }: { db: number; deg: number }): Float64Array {
  const size = 10 ** (-db / 20), cos = size * Math.cos(deg * DEGREE), sin = size * Math.sin(deg * DEGREE);
  return values.map((value, at) => cos * value + (at % 2 ? -sin * values[at - 1] : sin * values[at + 1]));
}

/** Refuses fields of different frequencies or distances. */
export function checkComparable(field: Field, reference: Field): void {
  const refuse = (own: string, other: string, remedy: string): never => {
    const problem = `${field.file ?? "The field"} is ${own}, but the reference is ${other}.`;
    throw new InputError(problem, { file: reference.file, remedy });
  };
  if (field.frequency && reference.frequency && !sameFrequency(field.frequency, reference.frequency)) {
    refuse(
      `at ${formatFrequency(field.frequency)}`,
      `at ${formatFrequency(reference.frequency)}`,
      "Compare them at one frequency.",
    );
  }
  if (field.zone === "unstated" || reference.zone === "unstated") return;
  if (field.zone !== reference.zone) {
    refuse(`a ${field.zone} field`, `a ${reference.zone} field`, "Compare two far fields, or two near fields.");
  }
  const [own, other] = [field, reference].map((points) => commonRadius(points, 1e-4));
  if (own && other && Math.abs(own / other - 1) > 1e-4) {
    const [first, second] = [own, other].map((radius) => `at a radius of ${rounded(radius, 6)} m`);
    refuse(first, second, "Write the field at the reference's radius.");
  }
}
