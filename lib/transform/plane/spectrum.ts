/** The plane-wave spectrum of a planar scan, as a far field. All vectors are along the lattice's axes. */
import { ETA } from "../../common/constants.ts";
import { add, type Complex, cross, dot, scale, times, type Vector, vectorAt } from "../../common/vector.ts";
import type { Dipole } from "../../geometry/model.ts";
import type { Points } from "../../pattern/field.ts";
import { IDEAL_PROBE } from "../../pattern/probe_frame.ts";
import { type Counts, fourierSeries, middle } from "../../waves/fourier_series.ts";
import { period } from "./bins.ts";
import { toLattice } from "./lattice.ts";
import type { PlanarScan } from "./scan.ts";

/** The far field in volts towards a unit vector, as its real and its imaginary part. Nothing where there is none. */
export type Spectrum = (direction: Vector) => [Vector, Vector] | undefined;

/** A wave's amplitude along a row and along a column, in V·m at the scan's middle, by the sines of its direction. */
export type Amplitudes = (u: number, v: number) => [Complex, Complex] | undefined;

/** Readings on a scan's lattice, and how much of each of their waves counts. */
export interface Waves {
  readings: Float64Array[];
  /** By the sines of a wave's direction. By default 1 in the band that the steps hold, and 0 beyond. */
  weight?(u: number, v: number): number;
}

/** Where the probe is this much weaker than an ideal one, dividing by it would give only noise, and the gain is held. */
const PROBE_NULL = 0.01;

/**
 * Each polarisation gives V = Δx·Δy·Σ reading·exp(jk·r̂·r) = R·A, where A is the plane wave's amplitude along θ̂ and φ̂
 * and R is what the probe reads of those. The far field is jk·cos θ/2π·A. It is zero behind the plane.
 *
 * A scan of one polarisation is taken to have read zero in the one across it.
 */
export function planeWaveSpectrum(scan: PlanarScan, { readings, weight = withinBand(scan) }: Waves): Spectrum {
  const { lattice, k, probe = IDEAL_PROBE } = scan;
  const { steps, counts } = lattice, series = readings.map((terms) => seriesOf(terms, counts));
  const [first, second] = bothPolarisations(scan).map((polarisation) => turned(probe, polarisation));

  return (direction) => {
    const [x, y, cos] = direction, a = k * x * steps[0], b = k * y * steps[1];
    const share = cos < -1e-12 ? 0 : weight(x, y);
    if (share === 0) return undefined;
    const sin = Math.sqrt(x * x + y * y), phi: Vector = sin > 0 ? [-y / sin, x / sin, 0] : [0, 1, 0];
    const theta = cross(phi, direction);

    // Cramer's rule. An ideal probe's determinant is cos θ, so it is the ratio to that which can fail.
    const [p, q] = response(first, k, direction, theta, phi), [r, s] = response(second, k, direction, theta, phi);
    const [re, im] = determinant(p, q, r, s), size = Math.max(re * re + im * im, (PROBE_NULL * cos) ** 2, 1e-300);
    const phase = k * dot(direction, lattice.middle),
      level = share * k / (2 * Math.PI) * steps[0] * steps[1] * cos / size;
    const factor = times([-level * Math.sin(phase), level * Math.cos(phase)], [re, -im]);
    const u = series[0](a, b), v = series[1]?.(a, b) ?? [0, 0];
    const alongTheta = times(factor, determinant(u, q, v, s)), alongPhi = times(factor, determinant(p, u, r, v));
    return [
      add(scale(theta, alongTheta[0]), scale(phi, alongPhi[0])),
      add(scale(theta, alongTheta[1]), scale(phi, alongPhi[1])),
    ];
  };
}

/** The readings of that far field at points. */
export function farValues({ lattice }: PlanarScan, spectrum: Spectrum, points: Points): Float64Array {
  const values = new Float64Array(2 * points.positionOf.length);
  let last = -1, field: ReturnType<Spectrum>;
  points.positionOf.forEach((position, reading) => {
    if (position !== last) field = spectrum(toLattice(lattice, vectorAt(points.positions, last = position)));
    if (!field) return;
    const polarisation = toLattice(lattice, vectorAt(points.polarisations, reading));
    values[2 * reading] = dot(field[0], polarisation);
    values[2 * reading + 1] = dot(field[1], polarisation);
  });
  return values;
}

/** The same waves, with the evanescent ones. A probe's far field does not tell what it reads of those, so it has none. */
export function planeWaveAmplitudes(scan: PlanarScan, waves: Waves): Amplitudes {
  if (scan.probe) return amplitudesOfFarField(scan, planeWaveSpectrum(scan, waves));
  const { lattice: { steps, counts }, k } = scan, { readings, weight = withinBand(scan) } = waves;
  const series = readings.map((terms) => seriesOf(terms, counts));
  const [[p, q], [r, s]] = bothPolarisations(scan);

  return (u, v) => {
    const size = weight(u, v) * steps[0] * steps[1] / (p * s - q * r);
    if (size === 0) return undefined;
    const [first, second = [0, 0]] = series.map((at) => at(k * u * steps[0], k * v * steps[1]));
    return [
      [size * (s * first[0] - q * second[0]), size * (s * first[1] - q * second[1])],
      [size * (p * second[0] - r * first[0]), size * (p * second[1] - r * first[1])],
    ];
  };
}

/** 1 in the band that the steps hold, and 0 beyond it, where the sum would repeat the main beam. */
export function withinBand(scan: PlanarScan): (u: number, v: number) => number {
  const [across, down] = [0, 1].map((axis) => period(scan, axis) / 2 * (1 + 1e-9));
  return (u, v) => Number(Math.abs(u) <= across && Math.abs(v) <= down);
}

/** The Fourier series of the least rectangle that holds all the readings but zeros, which for an edge is a strip. */
function seriesOf(terms: Float64Array, counts: Counts): (a: number, b: number) => Complex {
  const [columns, rows] = counts;
  let left = columns, right = 0, top = rows, bottom = 0;
  for (let cell = 0; cell < columns * rows; cell++) {
    if (terms[2 * cell] === 0 && terms[2 * cell + 1] === 0) continue;
    left = Math.min(left, cell % columns);
    right = Math.max(right, cell % columns + 1);
    top = Math.min(top, Math.floor(cell / columns));
    bottom = Math.floor(cell / columns) + 1;
  }
  const width = right - left, height = bottom - top;
  if (width < 0) return () => [0, 0];
  if (width === columns && height === rows) return fourierSeries(terms, counts);

  const part = new Float64Array(2 * width * height);
  for (let row = top; row < bottom; row++) {
    part.set(terms.subarray(2 * (row * columns + left), 2 * (row * columns + right)), 2 * (row - top) * width);
  }
  const series = fourierSeries(part, [width, height]);
  const across = left + middle(width) - middle(columns), down = top + middle(height) - middle(rows);
  return (a, b) => times(series(a, b), [Math.cos(a * across + b * down), Math.sin(a * across + b * down)]);
}

function amplitudesOfFarField({ lattice, k }: PlanarScan, spectrum: Spectrum): Amplitudes {
  return (u, v) => {
    const cos = Math.sqrt(1 - u * u - v * v), field = cos > 0 ? spectrum([u, v, cos]) : undefined;
    if (!field) return undefined;
    const size = 2 * Math.PI / (k * cos), phase = -k * dot([u, v, cos], lattice.middle) - Math.PI / 2;
    const factor: Complex = [size * Math.cos(phase), size * Math.sin(phase)];
    return [times([field[0][0], field[1][0]], factor), times([field[0][1], field[1][1]], factor)];
  };
}

function bothPolarisations({ polarisations }: PlanarScan): Vector[] {
  return [polarisations[0], polarisations[1] ?? cross([0, 0, 1], polarisations[0])];
}

/** The probe's dipoles, with its +x along the polarisation and its boresight towards the antenna. */
function turned(probe: readonly Dipole[], [x, y]: Vector): Dipole[] {
  const turn = ([along, across, ahead]: Vector): Vector => [along * x + across * y, along * y - across * x, -ahead];
  return probe.map((dipole) => ({ ...dipole, position: turn(dipole.position), direction: turn(dipole.direction) }));
}

/** What dipoles read of plane waves of unit E along θ̂ and along φ̂. Their ηH is along φ̂ and −θ̂. */
function response(dipoles: Dipole[], k: number, travel: Vector, theta: Vector, phi: Vector): [Complex, Complex] {
  let thetaRe = 0, thetaIm = 0, phiRe = 0, phiIm = 0;
  for (const { kind, position, direction, amplitude } of dipoles) {
    const phase = -k * dot(travel, position), [re, im] = times(amplitude, [Math.cos(phase), Math.sin(phase)]);
    const ofTheta = kind === "electric" ? dot(direction, theta) : -dot(direction, phi) / ETA;
    const ofPhi = kind === "electric" ? dot(direction, phi) : dot(direction, theta) / ETA;
    thetaRe += re * ofTheta;
    thetaIm += im * ofTheta;
    phiRe += re * ofPhi;
    phiIm += im * ofPhi;
  }
  return [[thetaRe, thetaIm], [phiRe, phiIm]];
}

function determinant(a: Complex, b: Complex, c: Complex, d: Complex): Complex {
  const plus = times(a, d), minus = times(b, c);
  return [plus[0] - minus[0], plus[1] - minus[1]];
}
