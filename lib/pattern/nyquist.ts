import { DEGREE, wavelength } from "../common/constants.ts";

/** The largest step of a classical scan in degrees, 1/(2r/λ + 10/π) radians, for a minimum sphere of radius r. */
export function nyquistStep(radius: number, frequency: number): number {
  return 1 / (2 * radius / wavelength(frequency) + 10 / Math.PI) / DEGREE;
}

/** The fewest positions of a classical scan, 4πr²/(λ/2)², for a minimum sphere of radius r. */
export function nyquistCount(radius: number, frequency: number): number {
  return Math.ceil(16 * Math.PI * (radius / wavelength(frequency)) ** 2);
}
