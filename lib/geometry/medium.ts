/** The stuff that a layer, a solid or the ground is made of, and how it follows the frequency. */
import { squareRoot } from "../common/complex.ts";
import { ETA, wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { formatFrequency, sameFrequency } from "../common/frequency.ts";
import { type Complex, times } from "../common/vector.ts";

/** One value for all frequencies, or [hertz, value] pairs in rising order, between which it runs straight. */
export type ByFrequency = number | [number, number][];

/** A medium as a data sheet gives it. What is left out is as in a vacuum. */
export interface MediumSpec {
  /** Relative, and real. */
  permittivity?: ByFrequency;
  /** ε″/ε′. */
  lossTangent?: ByFrequency;
  /** In S/m. */
  conductivity?: ByFrequency;
  /** Relative, and real. */
  permeability?: ByFrequency;
  /** μ″/μ′. */
  magneticLossTangent?: ByFrequency;
}

/** A medium at one frequency, relative to a vacuum. Loss is a negative imaginary part. */
export interface Substance {
  permittivity: Complex;
  permeability: Complex;
}

/** ε = ε′(1 − j·tan δ) − jσ/(ωε₀), and μ = μ′(1 − j·tan δₘ). A frequency outside a table is refused. */
export function mediumAt(medium: MediumSpec, frequency: number): Substance {
  const at = (given: ByFrequency): number => valueAt(given, frequency);
  const permittivity = at(medium.permittivity ?? 1);
  const permeability = at(medium.permeability ?? 1);
  const conduction = at(medium.conductivity ?? 0) * ETA / wavenumber(frequency);

  return {
    permittivity: [permittivity, -permittivity * at(medium.lossTangent ?? 0) - conduction],
    permeability: [permeability, -permeability * at(medium.magneticLossTangent ?? 0)],
  };
}

/** Whether a medium is a vacuum at every frequency. */
export function isVacuum({ permittivity = 1, permeability = 1, ...losses }: MediumSpec): boolean {
  return permittivity === 1 && permeability === 1 && !Object.values(losses).some(Boolean);
}

/** The refractive index √ε·√μ, whose imaginary part is not positive. */
export function indexOf({ permittivity, permeability }: Substance): Complex {
  return times(squareRoot(permittivity), squareRoot(permeability));
}

/** The value at a frequency in Hz. */
export function valueAt(given: ByFrequency, frequency: number): number {
  if (typeof given === "number") return given;

  const above = given.findIndex(([hertz]) => hertz >= frequency);
  if (above > 0) {
    const [[f0, v0], [f1, v1]] = given.slice(above - 1);
    return v0 + (v1 - v0) * (frequency - f0) / (f1 - f0);
  }

  const [end, value] = given.at(above)!;
  if (sameFrequency(end, frequency)) return value;
  throw new InputError(
    `The table ${above === 0 ? "starts" : "ends"} at ${formatFrequency(end)}, ` +
      `so it has no value for ${formatFrequency(frequency)}.`,
    { remedy: "Extend the table to every frequency of the case, or give one number for them all." },
  );
}
