/** Fields that lack their phase, or the name of their polarisation. */
import { DEGREE } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { add, scale, vectorAt } from "../common/vector.ts";
import type { Field, Points, SphericalField } from "./field.ts";
import { polarComponents } from "./polarisation.ts";
import type { Coherency } from "./power_line.ts";

/** The `phaseGroups` of `count` readings that are levels alone. */
export function levelGroups(count: number): Float64Array {
  return new Float64Array(count).map((_, reading) => reading);
}

/** Whether the phase between the polarisations is known at every position, as it is with no groups. */
export function sharesPhase({ phaseGroups, positions, positionOf }: Field): boolean {
  if (!phaseGroups) return true;
  const groupAt = new Float64Array(positions.length / 3);
  positionOf.forEach((position, reading) => groupAt[position] = phaseGroups[reading]);
  return positionOf.length > groupAt.length &&
    positionOf.every((position, reading) => groupAt[position] === phaseGroups[reading]);
}

/** A field whose phase `samples` did not fix. It keeps that between its polarisations only if they have theirs. */
export function withOpenPhases<F extends Field>(field: F, samples: Field): F {
  if (sharesPhase(samples)) return { ...field, phaseGroups: Float64Array.from(field.positionOf) };
  const values = field.values.map((value, at) => at % 2 ? 0 : Math.hypot(value, field.values[at + 1]));
  return { ...field, values, phaseGroups: levelGroups(field.positionOf.length) };
}

/** Refuses a field that lacks its phase or its polarisation. `subject` needs them, and starts the message. */
export function checkPhased({ phaseGroups, components, file }: Field, subject: string): void {
  if (phaseGroups) {
    throw new InputError(`${subject} needs the phase, and this field lacks it.`, {
      file,
      remedy: "Give readings with one phase reference throughout, or find the phase with `nearfar reconstruct`.",
    });
  }
  if (components) refusePolarisation(subject, file);
}

/** The same readings, each along its own polarisation. Levels that no linear probe would read are refused. */
export function linearReadings(field: Field): Field {
  const { components, angles, ...rest } = field;
  if (!components) return field;
  if (components !== "ludwig-3") refusePolarisation("A fit or a transform", field.file);

  // co = θ̂ cos φ − φ̂ sin φ, and cross = θ̂ sin φ + φ̂ cos φ.
  const polarisations = new Float64Array(field.polarisations.length);
  for (let i = 0; i < angles!.length / 2; i++) {
    const [theta, phi] = [2 * i, 2 * i + 1].map((reading) => vectorAt(field.polarisations, reading));
    const cos = Math.cos(angles![2 * i + 1] * DEGREE), sin = Math.sin(angles![2 * i + 1] * DEGREE);
    polarisations.set([...add(scale(theta, cos), scale(phi, -sin)), ...add(scale(theta, sin), scale(phi, cos))], 6 * i);
  }
  return { ...rest, polarisations, values: ownComponents(field as SphericalField) };
}

function refusePolarisation(subject: string, file: string | undefined): never {
  throw new InputError(`${subject} needs the linear polarisation of each reading, and this field does not give it.`, {
    file,
    remedy: "Name the columns for E_θ and E_φ, as in etheta_db and ephi_db, or add a column pol.",
  });
}

/** The two components that were read, at each position: real and imaginary parts of each. */
export function ownComponents<Values extends Float64Array | number[]>(
  field: { angles: ArrayLike<number>; values: Values; components?: Field["components"] },
): Values {
  const { components } = field;
  return polarComponents(field, components === "ludwig-3" ? 0 : components === "circular" ? "rhcp" : "theta");
}

/** E_θ and E_φ, less a phase, of a field whose `ownComponents` have this coherency at φ in degrees. */
export function fieldOfCoherency(
  [first, second, re, im]: Coherency,
  components: Field["components"],
  phi: number,
): number[] {
  const a = Math.sqrt(first), b = Math.sqrt(second);
  if (components !== "ludwig-3" && components !== "circular") {
    const size = Math.sqrt(re * re + im * im);
    return size > 0 ? [a, 0, b * re / size, b * im / size] : [a, 0, b, 0];
  }
  const cos = Math.cos(phi * DEGREE), sin = Math.sin(phi * DEGREE);
  if (components === "ludwig-3") return [a * cos + b * sin, 0, b * cos - a * sin, 0];

  // co = (R + L)/√2, and cross = −j(R − L)/√2.
  const co = Math.SQRT1_2 * (a + b), cross = Math.SQRT1_2 * (b - a);
  return [co * cos, cross * sin, -co * sin, cross * cos];
}

/** What a field lacks, and its unit, for its values at other points. It replaces what those points say of their own. */
export function lacksAt(field: Field, points: Points): Pick<Field, "phaseGroups" | "components" | "unit"> {
  const { positionOf } = points, { components, unit } = field;
  const phaseGroups = field.phaseGroups &&
    (sharesPhase(field) ? Float64Array.from(positionOf) : levelGroups(positionOf.length));
  const entries = Object.entries({ phaseGroups, components, unit });
  return Object.fromEntries(entries.filter(([key, value]) => value || key in points));
}
