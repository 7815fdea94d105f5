import { minus, over, plus } from "../../common/complex.ts";
import { type Complex, times } from "../../common/vector.ts";
import { quartered, SEVEN_POINTS, THREE_POINTS, type TriangleRule } from "../../geometry/quadrature.ts";
import type { Operator } from "../integrator.ts";
import { Potentials } from "./potentials.ts";
import { sliverRule } from "./slivers.ts";
import type { Triangles } from "./triangles.ts";

/** Triangles are close if their centroids are nearer than this times the sum of their radii. */
export const CLOSE = 1.6;

/** Nearer than this, on the same scale, they share an edge or overlap, and the potential's slope is singular. */
const TOUCHING = 0.7;

/** K is zero within a plane. Where the skin is nearly flat it is small, and a coarser rule will do. */
const TILT = { none: 1e-7, slight: 0.1 };

const FINE = quartered(SEVEN_POINTS);

/** Integrates an operator between the shape functions (r − v)/(2A) of two triangles, v being each corner in turn. */
export class PairIntegrator {
  /** After `integrate`: the real and imaginary parts for test corner i and source corner j start at 6j + 2i. */
  readonly values = new Float64Array(18);
  readonly #potentials: Potentials;
  readonly #tested = new Float64Array(9);
  #source = -1;

  /** With `rotated`, the tests are n × f. The wavenumber is k − j·`attenuation`. */
  constructor(
    readonly operator: Operator,
    readonly wavenumber: number,
    readonly tests: Triangles,
    readonly rotated: boolean,
    readonly sources: Triangles,
    readonly attenuation = 0,
  ) {
    this.#potentials = new Potentials(wavenumber, attenuation);
  }

  /** Sets `values`, unless they are all zero. */
  integrate(test: number, source: number): boolean {
    const { tests, sources } = this;
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      squared += (tests.centres[3 * test + axis] - sources.centres[3 * source + axis]) ** 2;
    }
    const distance = Math.sqrt(squared), separation = distance / (tests.radii[test] + sources.radii[source]);
    const span = Math.max(distance, Math.min(tests.radii[test], sources.radii[source]));
    const tilt = this.operator === "K" ? this.#height(test, source) / span : 1;
    if (tilt < TILT.none) return false;

    if (source !== this.#source) this.#potentials.load(sources, this.#source = source);
    const sliver = separation > CLOSE ? undefined : sliverRule(tests, test), isSlight = tilt < TILT.slight;
    if (sliver) this.#apply(sliver, true, test, source);
    else if (separation > CLOSE) this.#apply(THREE_POINTS, false, test, source);
    else if (separation > TOUCHING) this.#apply(isSlight ? THREE_POINTS : SEVEN_POINTS, true, test, source);
    else this.#apply(isSlight ? SEVEN_POINTS : FINE, true, test, source);
    return true;
  }

  /** How far the test's corners are out of the source's plane, at most. */
  #height(test: number, source: number): number {
    const { corners } = this.tests, { centres, normals } = this.sources;
    let most = 0;
    for (let at = 9 * test; at < 9 * test + 9; at += 3) {
      let height = 0;
      for (let axis = 0; axis < 3; axis++) {
        height += (corners[at + axis] - centres[3 * source + axis]) * normals[3 * source + axis];
      }
      most = Math.max(most, Math.abs(height));
    }
    return most;
  }

  #apply(rule: TriangleRule, isClose: boolean, test: number, source: number): void {
    const { values, rotated, wavenumber: k } = this, curl = this.operator === "K";
    const own = this.tests.corners, other = this.sources.corners, normals = this.tests.normals;
    const nx = normals[3 * test], ny = normals[3 * test + 1], nz = normals[3 * test + 2];
    const p = this.#potentials.values, a = this.#tested, t = 9 * test;
    // f·∇φ is integrated by parts where f has a divergence. For n × f the gradient stays on the potential.
    const byParts = !curl && !rotated ? -4 / (k * k) : 0, slope = !curl && rotated ? 2 / (k * k) : 0;
    let meanRe = 0, meanIm = 0;
    for (let i = 0; i < 18; i++) values[i] = 0;
    for (let at = 0; at < rule.length; at += 4) {
      const x = rule[at] * own[t] + rule[at + 1] * own[t + 3] + rule[at + 2] * own[t + 6];
      const y = rule[at] * own[t + 1] + rule[at + 1] * own[t + 4] + rule[at + 2] * own[t + 7];
      const z = rule[at] * own[t + 2] + rule[at + 1] * own[t + 5] + rule[at + 2] * own[t + 8];
      this.#potentials.at(x, y, z, isClose);
      meanRe += rule[at + 3] * p[0];
      meanIm += rule[at + 3] * p[7];
      for (let i = 0; i < 9; i += 3) {
        const ax = x - own[t + i], ay = y - own[t + i + 1], az = z - own[t + i + 2];
        a[i] = rotated ? ny * az - nz * ay : ax;
        a[i + 1] = rotated ? nz * ax - nx * az : ay;
        a[i + 2] = rotated ? nx * ay - ny * ax : az;
      }
      for (let part = 0; part < 2; part++) {
        // K is minus its integral, and L is −jk times its own, which swaps the real and imaginary parts.
        const to = curl ? part : 1 - part, weight = rule[at + 3] / (16 * Math.PI) * (curl ? -1 : part === 0 ? -k : k);
        const o = 7 * part, g = p[o], gx = p[o + 4], gy = p[o + 5], gz = p[o + 6];
        for (let j = 0; j < 3; j++) {
          const s = 9 * source + 3 * j, bx = x - other[s], by = y - other[s + 1], bz = z - other[s + 2];
          const ex = curl ? gy * bz - gz * by : p[o + 1] + bx * g + slope * gx;
          const ey = curl ? gz * bx - gx * bz : p[o + 2] + by * g + slope * gy;
          const ez = curl ? gx * by - gy * bx : p[o + 3] + bz * g + slope * gz;
          for (let i = 0; i < 3; i++) {
            values[6 * j + 2 * i + to] += weight *
              (a[3 * i] * ex + a[3 * i + 1] * ey + a[3 * i + 2] * ez + byParts * g);
          }
        }
      }
    }
    if (!curl && this.attenuation > 0) this.#makeLossy([meanRe, meanIm]);
  }

  /**
   * L has been summed with the real k in its factors. With κ = 1 − jα/k, its currents' term must gain the factor κ,
   * and its charges' term 1/κ. `mean` is that of 4πG over both triangles.
   */
  #makeLossy(mean: Complex): void {
    const { values, wavenumber: k } = this, kappa: Complex = [1, -this.attenuation / k];
    const charges = times([0, 1 / (4 * Math.PI * k)], mean), lossyCharges = over(charges, kappa);
    for (let at = 0; at < 18; at += 2) {
      values.set(plus(times(minus([values[at], values[at + 1]], charges), kappa), lossyCharges), at);
    }
  }
}
