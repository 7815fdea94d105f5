import { DEGREE, wavelength } from "../common/constants.ts";

/** The largest step of a classical scan in degrees, 1/(2r/λ + 10/π) radians, for a minimum sphere of radius r. */
export function nyquistStep(radius: number, frequency: number): number {
  return 1 / (2 * radius / wavelength(frequency) + 10 / Math.PI) / DEGREE;
}

/** The positions of a whole grid of θ and φ whose step is at most that, and divides 180°. */
export function classicalCount(radius: number, frequency: number): number {
  const steps = Math.ceil(180 / nyquistStep(radius, frequency));
  return 2 * steps * (steps + 1);
}

/** 4πr²/(λ/2)², for a minimum sphere of radius r: a lower bound on a classical scan, which only a large one comes near. */
export function nyquistCount(radius: number, frequency: number): number {
  return Math.ceil(16 * Math.PI * (radius / wavelength(frequency)) ** 2);
}
