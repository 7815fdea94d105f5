/** In m/s. */
export const SPEED_OF_LIGHT = 299_792_458;

/** The impedance of free space, in ohms. */
export const ETA = 376.730313668;

/** One degree, in radians. */
export const DEGREE = Math.PI / 180;

/** One neper, in dB. */
export const NEPER_DB = 20 / Math.LN10;

/** The wavelength in metres at a frequency in Hz. */
export function wavelength(frequency: number): number {
  return SPEED_OF_LIGHT / frequency;
}

/** The wavenumber in rad/m at a frequency in Hz. */
export function wavenumber(frequency: number): number {
  return 2 * Math.PI * frequency / SPEED_OF_LIGHT;
}
