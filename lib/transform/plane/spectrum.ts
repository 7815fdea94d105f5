/** The plane-wave spectrum of a planar scan, as a far field. All vectors are along the lattice's axes. */
import { ETA } from "../../common/constants.ts";
import { add, type Complex, cross, dot, scale, times, type Vector } from "../../common/vector.ts";
import type { Dipole } from "../../geometry/model.ts";
import { IDEAL_PROBE } from "../../pattern/probe_frame.ts";
import { fourierSeries } from "../../waves/fourier_series.ts";
import type { PlanarScan } from "./scan.ts";

/** The far field in volts towards a unit vector, as its real and its imaginary part. Nothing where there is none. */
export type Spectrum = (direction: Vector) => [Vector, Vector] | undefined;

/** Where the probe is this much weaker than an ideal one, dividing by it would give only noise, and the gain is held. */
const PROBE_NULL = 0.01;

/**
 * Each polarisation gives V = Δx·Δy·Σ reading·exp(jk·r̂·r) = R·A, where A is the plane wave's amplitude along θ̂ and φ̂
 * and R is what the probe reads of those. The far field is jk·cos θ/2π·A. It is zero behind the plane, and beyond the
 * band that the steps hold, where the sum would repeat the main beam.
 *
 * A scan of one polarisation is taken to have read zero in the one across it.
 */
export function planeWaveSpectrum({ lattice, k, polarisations, readings, probe = IDEAL_PROBE }: PlanarScan): Spectrum {
  const { steps, counts, middle } = lattice, series = readings.map((terms) => fourierSeries(terms, counts));
  const [first, second] = [polarisations[0], polarisations[1] ?? cross([0, 0, 1], polarisations[0])]
    .map((polarisation) => turned(probe, polarisation));

  return (direction) => {
    const [x, y, cos] = direction, a = k * x * steps[0], b = k * y * steps[1];
    if (cos < -1e-12 || Math.max(Math.abs(a), Math.abs(b)) > Math.PI * (1 + 1e-9)) return undefined;
    const sin = Math.sqrt(x * x + y * y), phi: Vector = sin > 0 ? [-y / sin, x / sin, 0] : [0, 1, 0];
    const theta = cross(phi, direction);

    // Cramer's rule. An ideal probe's determinant is cos θ, so it is the ratio to that which can fail.
    const [p, q] = response(first, k, direction, theta, phi), [r, s] = response(second, k, direction, theta, phi);
    const [re, im] = determinant(p, q, r, s), size = Math.max(re * re + im * im, (PROBE_NULL * cos) ** 2, 1e-300);
    const phase = k * dot(direction, middle), level = k / (2 * Math.PI) * steps[0] * steps[1] * cos / size;
    const factor = times([-level * Math.sin(phase), level * Math.cos(phase)], [re, -im]);
    const u = series[0](a, b), v = series[1]?.(a, b) ?? [0, 0];
    const alongTheta = times(factor, determinant(u, q, v, s)), alongPhi = times(factor, determinant(p, u, r, v));
    return [
      add(scale(theta, alongTheta[0]), scale(phi, alongPhi[0])),
      add(scale(theta, alongTheta[1]), scale(phi, alongPhi[1])),
    ];
  };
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
