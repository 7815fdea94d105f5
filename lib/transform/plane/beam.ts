/** Whether the peak in a plane's valid cone is the antenna's beam. */
import { DEGREE } from "../../common/constants.ts";
import { dot } from "../../common/vector.ts";
import type { Cone } from "../../pattern/region.ts";
import { aliasSine, binCounts, eachBin, period, powerAt } from "./bins.ts";
import { isSparse } from "./errors.ts";
import type { PlanarScan } from "./scan.ts";
import type { Spectrum } from "./spectrum.ts";

/** The sines of a direction along a row and a column, and the power there. */
interface Lobe {
  u: number;
  v: number;
  power: number;
}

/** A wave that may be an alias may be the beam, if it has this share of the power of the strongest that cannot be. */
const RIVAL = 0.5;

/** A field that has not fallen to this share of its greatest power where the readings end may rise again beyond. */
const FALLEN = 0.25;

/** A lobe outside the cone is not looked into below this share of the peak within. A probe may hide that much. */
const FAINT = 0.03;

/** A lobe outside the cone may exceed the peak within by this much, 0.5 dB, as the edges' ripple makes it do. */
const RIPPLE = 1.12;

/**
 * Why the beam is not known, and the remedy, if that is so.
 *
 * @param bins The scan's, for each polarisation.
 * @param stated The user states that nothing radiates where the scan did not look.
 */
export function doubtOfBeam(
  scan: PlanarScan,
  bins: Float64Array[],
  spectrum: Spectrum,
  valid: Cone,
  stated: boolean,
): string | undefined {
  if (!stated && isSparse(scan) && mayBeAlias(scan, bins)) {
    const least = Math.min(period(scan, 0), period(scan, 1));
    return `The plane is too sparse: in steps of ${(1 / least).toFixed(2)} wavelengths, its beam may be the alias ` +
      "of one in another direction. Take steps of half a wavelength or, if nothing radiates beyond " +
      `${degrees(Math.min(1, least / 2))} from the normal, give the option \`unmeasured\` zero.`;
  }

  const outside = beamOutside(scan, bins, spectrum, Math.sin(valid.halfAngle * DEGREE));
  if (outside) {
    return `The beam is outside the valid cone of ${valid.halfAngle.toFixed(0)}°, at about ` +
      `${degrees(Math.hypot(outside.u, outside.v))} from the normal or beyond. ` +
      "Scan a wider plane or a closer one, or turn the beam towards it.";
  }
  if (stated) return undefined;

  if (!fallsAtEdge(scan)) {
    return "The field has not fallen by 6 dB at the plane's edge, so the beam may miss the plane. " +
      "Scan a wider plane or a closer one, or turn the beam towards it.";
  }
  const greatest = greatestPower(scan, () => true);
  if (scan.gaps.some(({ rimPower }) => rimPower > FALLEN * greatest)) {
    return "Readings are missing or zero over a patch where the field is strong. Measure them or, if the field is " +
      "zero there, give the option `unmeasured` zero.";
  }
}

function degrees(sine: number): string {
  return `${(Math.asin(sine) / DEGREE).toFixed(0)}°`;
}

/** A wave's far field is at most its amplitude in the plane, whichever direction it has. */
function mayBeAlias(scan: PlanarScan, bins: Float64Array[]): boolean {
  let sure = 0, unsure = 0;
  eachBin(scan, (bin, u, v) => {
    if (aliasSine(scan, u, v) < 1) unsure = Math.max(unsure, powerAt(bins, bin));
    else if (u * u + v * v < 1) sure = Math.max(sure, farPower(scan, bins, bin, u, v));
  });
  return unsure > RIVAL * sure;
}

/** The peak beyond a sin θ, if it is higher than any within. */
function beamOutside(scan: PlanarScan, bins: Float64Array[], spectrum: Spectrum, rim: number): Lobe | undefined {
  const best: Lobe[] = [0, 1].map(() => ({ u: 0, v: 0, power: 0 }));
  eachBin(scan, (bin, u, v) => {
    const zone = Number(u * u + v * v > rim * rim), power = u * u + v * v < 1 ? farPower(scan, bins, bin, u, v) : 0;
    if (power > best[zone].power) best[zone] = { u, v, power };
  });
  if (best[1].power < FAINT * best[0].power) return undefined;

  const within = climbed(scan, spectrum, best[0], rim);
  const [top] = best.map((lobe) => climbed(scan, spectrum, lobe, 1)).sort((a, b) => b.power - a.power);
  const onRim = Math.hypot(within.u, within.v) > rim * (1 - 1e-9);
  return Math.hypot(top.u, top.v) > rim && top.power > within.power * (onRim ? 1 : RIPPLE) ? top : undefined;
}

/** |F|² of a bin for an ideal probe, to a scale: cos²θ·|A|² + |A·(u, v)|², with A the amplitude in the plane. */
function farPower({ polarisations }: PlanarScan, bins: Float64Array[], bin: number, u: number, v: number): number {
  let re = 0, im = 0;
  polarisations.forEach(([x, y], i) => {
    re += (x * u + y * v) * bins[i][2 * bin];
    im += (x * u + y * v) * bins[i][2 * bin + 1];
  });
  return (1 - u * u - v * v) * powerAt(bins, bin) + re * re + im * im;
}

/** The top of the lobe within a bin of a direction, and within a sin θ. */
function climbed(scan: PlanarScan, spectrum: Spectrum, start: Lobe, rim: number): Lobe {
  const lobeAt = (x: number, y: number): Lobe => {
    const shrink = Math.min(1, rim / Math.hypot(x, y)), u = shrink * x, v = shrink * y;
    const field = spectrum([u, v, Math.sqrt(Math.max(0, 1 - u * u - v * v))]);
    return { u, v, power: field ? dot(field[0], field[0]) + dot(field[1], field[1]) : 0 };
  };

  const widths = binCounts(scan).map((count, axis) => period(scan, axis) / count);
  let top = lobeAt(start.u, start.v);
  for (const share of [0.6, 0.3, 0.15, 0.08]) {
    for (const [across, down] of [[share * widths[0], 0], [0, share * widths[1]]]) {
      const beside = [-1, 1].map((side) => lobeAt(top.u + side * across, top.v + side * down));
      top = beside.reduce((a, b) => b.power > a.power ? b : a, top);
    }
  }
  return top;
}

/** Whether the field has fallen at the scan's edge. That is a band, lest it lie in a null between two lobes. */
export function fallsAtEdge(scan: PlanarScan): boolean {
  const [columns, rows] = scan.lattice.counts;
  const inBand = (index: number, count: number): boolean => Math.min(index, count - 1 - index) < count / 12;
  const atEdge = (cell: number): boolean => inBand(cell % columns, columns) || inBand(Math.floor(cell / columns), rows);
  return greatestPower(scan, atEdge) <= FALLEN * greatestPower(scan, () => true);
}

function greatestPower({ lattice: { counts }, readings }: PlanarScan, among: (cell: number) => boolean): number {
  let greatest = 0;
  for (let cell = 0; cell < counts[0] * counts[1]; cell++) {
    if (among(cell)) greatest = Math.max(greatest, powerAt(readings, cell));
  }
  return greatest;
}
