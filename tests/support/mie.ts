/**
 * A sphere under a wave of 1 V/m that travels along +z, polarised along x. The series are in the notation of Bohren
 * and Huffman, for exp(−iωt), and their results are conjugated.
 */
import { DEGREE, ETA, SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { add, type Complex, cross, dot, scale, type Vector, vectorAt } from "../../lib/common/vector.ts";
import type { Model } from "../../lib/geometry/model.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { type SphericalField, sphericalFrame, type SphericalPoints } from "../../lib/pattern/field.ts";

/** The wave, as `simulate` takes it. */
export const MIE_WAVE = { theta: 180, phi: 180, polarisation: "theta" } as const;

/** A wall's impedance in ohms, for exp(+jωt): opaque, or a sheet that the field passes through. */
export interface Wall {
  impedance: Complex;
  sheet?: boolean;
}

const plus = (a: Complex, b: Complex, sign = 1): Complex => [a[0] + sign * b[0], a[1] + sign * b[1]];
const times = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const over = (a: Complex, b: Complex): Complex => times(times(a, [b[0], -b[1]]), [1 / (b[0] ** 2 + b[1] ** 2), 0]);

/** For each degree n: the scattering coefficients a and b, the Riccati-Hankel function ξ and its slope. */
function* degrees(
  ka: number,
  wall?: Wall,
): Generator<{ n: number; a: Complex; b: Complex; xi: Complex; slope: Complex }> {
  const z: Complex = wall ? [wall.impedance[0] / ETA, -wall.impedance[1] / ETA] : [0, 0], iz = times([0, 1], z);
  let before: Complex = [Math.cos(ka), Math.sin(ka)], xi: Complex = [Math.sin(ka), -Math.cos(ka)];
  for (let n = 1; n < ka + 4 * Math.cbrt(ka) + 3; n++) {
    [before, xi] = [xi, plus(times([(2 * n - 1) / ka, 0], xi), before, -1)];
    const slope = plus(before, xi, -n / ka);
    const ratio = (f: Complex, g: Complex, sign: number): Complex =>
      wall?.sheet
        ? over([f[0] ** 2, 0], plus(times([f[0], 0], f), z))
        : over(plus([f[0], 0], times(iz, [g[0], 0]), sign), plus(f, times(iz, g), sign));
    yield { n, a: ratio(slope, xi, 1), b: ratio(xi, slope, -1), xi, slope };
  }
}

/** Σ (2n + 1)/(n(n + 1))·(p·π + q·τ), and the same with p and q exchanged. */
function angularSums(terms: [Complex, Complex][], theta: number): [Complex, Complex] {
  const cosine = Math.cos(theta * DEGREE), sums: [Complex, Complex] = [[0, 0], [0, 0]];
  let before = 0, pi = 1;
  terms.forEach(([p, q], index) => {
    const n = index + 1, tau = n * cosine * pi - (n + 1) * before, weight = (2 * n + 1) / (n * (n + 1));
    sums[0] = plus(plus(sums[0], p, weight * pi), q, weight * tau);
    sums[1] = plus(plus(sums[1], q, weight * pi), p, weight * tau);
    [before, pi] = [pi, ((2 * n + 1) * cosine * pi - (n + 1) * before) / n];
  });
  return sums;
}

/** The scattered far field of a sphere of unit radius, for which k = ka. */
export function mieFarField(ka: number, points: SphericalPoints, wall?: Wall): SphericalField {
  const terms = [...degrees(ka, wall)].map(({ a, b }): [Complex, Complex] => [a, b]), values: number[] = [];
  for (let at = 0; at < points.angles.length; at += 2) {
    const [s1, s2] = angularSums(terms, points.angles[at]), phi = points.angles[at + 1] * DEGREE;
    for (const [re, im] of [times(s2, [0, Math.cos(phi) / ka]), times(s1, [0, -Math.sin(phi) / ka])]) {
      values.push(re, -im);
    }
  }
  return { ...points, values: Float64Array.from(values) };
}

/** The real and imaginary vectors of the current on a conducting sphere, in the direction of a point. */
export function mieCurrent(ka: number, [x, y, z]: Vector): [Vector, Vector] {
  const theta = Math.atan2(Math.hypot(x, y), z) / DEGREE, phi = Math.atan2(y, x);
  const terms = [...degrees(ka)].map(({ n, a, b, xi, slope }): [Complex, Complex] => {
    const power: Complex = [Math.cos(n * Math.PI / 2) / (ETA * ka), Math.sin(n * Math.PI / 2) / (ETA * ka)];
    const electric = plus([xi[0], 0], times(a, xi), -1), magnetic = plus([slope[0], 0], times(b, slope), -1);
    return [times(power, electric), times(times(power, [0, -1]), magnetic)];
  });
  const [hTheta, hPhi] = angularSums(terms, theta), [, thetaHat, phiHat] = sphericalFrame(theta, phi / DEGREE);
  const part = (i: number): Vector =>
    add(scale(phiHat, Math.sin(phi) * hTheta[i]), scale(thetaHat, -Math.cos(phi) * hPhi[i]));
  return [part(0), scale(part(1), -1)];
}

/** A faceted sphere with the volume of the unit sphere, at the frequency where k = ka. */
export function mieModel(ka: number, divisions: number, wall?: Wall): Model {
  const { vertices, triangles } = sphereMesh(1, divisions);
  let volume = 0;
  for (let t = 0; t < triangles.length / 3; t++) {
    const [a, b, c] = vectorAt(triangles, t).map((vertex) => vectorAt(vertices, vertex));
    volume += dot(cross(a, b), c) / 6;
  }
  const surface = buildSurface(sphereMesh(Math.cbrt(4 * Math.PI / 3 / volume), divisions));
  const impedance = wall && new Float64Array(2 * surface.closed.length).map((_, at) => wall.impedance[at % 2]);
  if (wall?.sheet) surface.closed.fill(0);
  return {
    frequency: ka * SPEED_OF_LIGHT / (2 * Math.PI),
    platform: { ...surface, impedance },
    boxes: [],
    sources: [],
    scan: {},
  };
}
