import { DEGREE } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { dot, vectorAt } from "../common/vector.ts";
import { decibels, intensities } from "./directivity.ts";
import { type Field, sphericalFrame } from "./field.ts";
import { anglesOf, commonRadius, detectGrid } from "./grid.ts";
import { interpolate, reachedPositions } from "./interpolate.ts";
import { selectPositions } from "./select.ts";
import { cellAreas, quadratureWeights, spreadOverRows } from "./weights.ts";

/** Relative L² errors, complex, with no fitted phase or scale. */
export interface FieldError {
  /** Of one component. Where the reference lacks that component, it is relative to the whole reference. */
  theta: number;
  phi: number;
  total: number;
}

/** How a field differs from a reference. */
export interface Comparison extends FieldError {
  /** The largest directivity error where the reference is within 3 dB of its peak. */
  beamErrorDb: number;
}

/** Compares at the reference's points, with weight sin θ on a grid and by cell area elsewhere. */
export function compareFields(field: Field, reference: Field): Comparison {
  checkComparable(field, reference);
  return comparerWith(reference)(interpolate(field, reference).values);
}

/**
 * The reference at the points where `compareFields` can use it: those of its own that the field reaches, or, for a
 * field that is on no grid, those of the field that it reaches. Anything less than all its own points is warned of.
 */
export function comparablePart(field: Field, reference: Field, { onWarning }: RunOptions = {}): Field {
  checkComparable(field, reference);
  if ((field.zone === "near") !== (reference.zone === "near")) {
    const bare = field.zone === "near" ? reference.file ?? "The reference" : field.file ?? "The field";
    onWarning?.(`${bare} gives no radius, and is taken as a near field on the same sphere as the other.`);
  }
  const count = reference.positions.length / 3, own = reachedPositions(field, reference);
  if (own.length === count) return reference;
  const others = own.length > 0 && detectGrid(field) ? [] : reachedPositions(reference, field);
  const problem = `The field reaches ${own.length} of the reference's ${count} points`;
  if (others.length > own.length) {
    onWarning?.(`${problem}, so the reference is interpolated, and the errors are at ${others.length} of the field's.`);
    return { ...interpolate(reference, selectPositions(field, others)), file: reference.file };
  }
  if (own.length === 0) {
    throw new InputError(`${problem}, and the reference none of the field's.`, {
      file: reference.file,
      remedy: "Convert the field to .sph, and convert that with --at to the reference's points.",
    });
  }
  onWarning?.(`${problem}, and the errors are at those alone.`);
  return selectPositions(reference, own);
}

/** Prepares `compareFields` for many sets of readings that are already at the reference's points. */
export function comparerWith(reference: Field): (values: Float64Array) => Comparison {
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
  return (values) => {
    const difference = energies(values.map((value, i) => value - reference.values[i]));
    const relative = (part: keyof FieldError): number =>
      Math.sqrt(difference[part] / (whole[part] > 1e-20 * whole.total ? whole[part] : whole.total));
    const beamErrorDb = pattern(values).reduce(
      (worst, power, i) => wanted[i] >= edge ? Math.max(worst, Math.abs(decibels(power / wanted[i]))) : worst,
      0,
    );
    return { theta: relative("theta"), phi: relative("phi"), total: relative("total"), beamErrorDb };
  };
}

function checkComparable(field: Field, reference: Field): void {
  const refuse = (own: string, other: string, remedy: string): never => {
    const problem = `${field.file ?? "The field"} is ${own}, but the reference is ${other}.`;
    throw new InputError(problem, { file: reference.file, remedy });
  };
  if (field.frequency && reference.frequency && Math.abs(field.frequency / reference.frequency - 1) > 1e-4) {
    refuse(`at ${field.frequency / 1e9} GHz`, `at ${reference.frequency / 1e9} GHz`, "Compare them at one frequency.");
  }
  if (field.zone === "unstated" || reference.zone === "unstated") return;
  if (field.zone !== reference.zone) {
    refuse(`a ${field.zone} field`, `a ${reference.zone} field`, "Compare two far fields, or two near fields.");
  }
  const [own, other] = [field, reference].map((points) => commonRadius(points, 1e-4));
  if (own && other && Math.abs(own / other - 1) > 1e-4) {
    const [first, second] = [own, other].map((radius) => `at a radius of ${+radius.toPrecision(6)} m`);
    refuse(first, second, "Write the field at the reference's radius with --radius.");
  }
}
