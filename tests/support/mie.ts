/**
 * A sphere under a wave of 1 V/m that travels along +z, polarised along x. The series are in the notation of Bohren
 * and Huffman, for exp(−iωt), and their results are conjugated.
 */
import { DEGREE, ETA, SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { add, type Complex, cross, dot, scale, type Vector, vectorAt } from "../../lib/common/vector.ts";
import { platformOn } from "../../lib/geometry/assemble.ts";
import type { Material } from "../../lib/geometry/material.ts";
import type { Mesh } from "../../lib/geometry/mesh.ts";
import type { Model } from "../../lib/geometry/model.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { type SphericalField, sphericalFrame, type SphericalPoints } from "../../lib/pattern/field.ts";

/** The wave, as `simulate` takes it. */
export const MIE_WAVE = { theta: 180, phi: 180, polarisation: "theta" } as const;

/** A wall's impedance in ohms, for exp(+jωt): opaque, or a sheet that the field passes through. */
export interface Wall {
  impedance: Complex;
  sheet?: boolean;
}

/** A sphere's shells from the centre out. Each reaches to its radius, and has ε and μ for exp(+jωt), or is metal. */
export type Shells = { radius: number; permittivity?: Complex; permeability?: Complex; metal?: boolean }[];

const plus = (a: Complex, b: Complex, sign = 1): Complex => [a[0] + sign * b[0], a[1] + sign * b[1]];
const times = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const over = (a: Complex, b: Complex): Complex => times(times(a, [b[0], -b[1]]), [1 / (b[0] ** 2 + b[1] ** 2), 0]);

/**
 * A field's u = r·ψ obeys u″ = (n(n + 1)/x² − εμ)·u in x = kr, and u and w = u′/ε (TM) or u′/μ (TE) are continuous.
 * This marches them out through the shells by Runge and Kutta's rule, and gives w/u at the surface.
 */
function surfaceRatio(shells: Shells, k: number, n: number, isTM: boolean): Complex {
  type State = [Complex, Complex];
  let x = 0.01 * k * shells[0].radius, state: State = [[x, 0], [n + 1, 0]];
  for (const { radius, permittivity = [1, 0], permeability = [1, 0], metal } of shells) {
    const [epsilon, mu] = [permittivity, permeability].map(([re, im]): Complex => [re, -im]);
    const [own, other] = isTM ? [epsilon, mu] : [mu, epsilon], steps = 2000, h = (k * radius - x) / steps;
    const rate = (at: number, [u, w]: State): State => [
      times(own, w),
      times(plus(over([n * (n + 1) / at ** 2, 0], own), other, -1), u),
    ];
    const moved = (
      from: State,
      by: State,
      length: number,
    ): State => [plus(from[0], by[0], length), plus(from[1], by[1], length)];
    for (let step = 0; step < steps; step++, x += h) {
      const a = rate(x, state), b = rate(x + h / 2, moved(state, a, h / 2));
      const c = rate(x + h / 2, moved(state, b, h / 2)), d = rate(x + h, moved(state, c, h));
      state = moved(moved(moved(moved(state, a, h / 6), b, h / 3), c, h / 3), d, h / 6);
      state = [[1, 0], over(state[1], state[0])];
    }
    if (metal) state = isTM ? [[1, 0], [0, 0]] : [[0, 0], [1, 0]];
  }
  return over(state[1], state[0]);
}

/** For each degree n: the scattering coefficients a and b, the Riccati-Hankel function ξ and its slope. */
function* degrees(
  ka: number,
  given?: Wall | Shells,
): Generator<{ n: number; a: Complex; b: Complex; xi: Complex; slope: Complex }> {
  const [wall, shells] = Array.isArray(given) ? [undefined, given] : [given];
  const z: Complex = wall ? [wall.impedance[0] / ETA, -wall.impedance[1] / ETA] : [0, 0];
  let before: Complex = [Math.cos(ka), Math.sin(ka)], xi: Complex = [Math.sin(ka), -Math.cos(ka)];
  for (let n = 1; n < ka + 4 * Math.cbrt(ka) + 3; n++) {
    [before, xi] = [xi, plus(times([(2 * n - 1) / ka, 0], xi), before, -1)];
    const slope = plus(before, xi, -n / ka);
    const ratio = (f: Complex, g: Complex, sign: number, iz: Complex): Complex =>
      wall?.sheet
        ? over([f[0] ** 2, 0], plus(times([f[0], 0], f), z))
        : over(plus([f[0], 0], times(iz, [g[0], 0]), sign), plus(f, times(iz, g), sign));
    const tm = shells ? times([-1, 0], surfaceRatio(shells, ka, n, true)) : times([0, 1], z);
    const te = shells ? over([1, 0], surfaceRatio(shells, ka, n, false)) : tm;
    yield { n, a: ratio(slope, xi, 1, tm), b: ratio(xi, slope, -1, te), xi, slope };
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

/** The cross-section for absorption of a sphere of unit radius: what it takes from the wave, less what it scatters. */
export function mieAbsorption(ka: number, wall: Wall | Shells): number {
  const lost = ([re, im]: Complex): number => re - re * re - im * im;
  return 2 * Math.PI / ka ** 2 *
    degrees(ka, wall).reduce((sum, { n, a, b }) => sum + (2 * n + 1) * (lost(a) + lost(b)), 0);
}

/** The scattered far field of a sphere of unit radius, for which k = ka. */
export function mieFarField(ka: number, points: SphericalPoints, wall?: Wall | Shells): SphericalField {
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

/** A faceted sphere with the volume of the true one. */
export function mieMesh(radius: number, divisions: number): Mesh {
  const { vertices, triangles } = sphereMesh(1, divisions);
  let volume = 0;
  for (let t = 0; t < triangles.length / 3; t++) {
    const [a, b, c] = vectorAt(triangles, t).map((vertex) => vectorAt(vertices, vertex));
    volume += dot(cross(a, b), c) / 6;
  }
  return sphereMesh(radius * Math.cbrt(4 * Math.PI / 3 / volume), divisions);
}

/** The unit sphere, at the frequency where k = ka. */
export function mieModel(ka: number, divisions: number, wall?: Wall): Model {
  const { impedance, sheet } = wall ?? {};
  const material: Material = sheet
    ? { kind: "sheet", impedance, passes: true }
    : { kind: "coating", impedance, tied: true };
  return {
    frequency: ka * SPEED_OF_LIGHT / (2 * Math.PI),
    platform: platformOn(mieMesh(1, divisions), wall && [material]),
    boxes: [],
    sources: [],
    scan: {},
  };
}
