/** How the coefficients of spherical waves are laid out. */

/** Where an expansion stops. */
export interface Truncation {
  /** The highest n. */
  degree: number;
  /** The highest |m|; the coefficients beyond it are zero. */
  order: number;
}

/** Where the four numbers of the mode of order m and degree n start among the coefficients. */
export function modeIndex(m: number, n: number): number {
  return 4 * (n * (n + 1) + m - 1);
}

/** The degree of the mode that holds this entry of the coefficients. */
export function degreeAt(index: number): number {
  return Math.floor(Math.sqrt((index >> 2) + 1));
}
