/**
 * Far fields as real vector spherical harmonics, and as samples on rings of directions.
 *
 * The way from one to the other has two steps, and each is a real table. A "mode" is one cosine or sine in φ: `legendre`
 * takes its coefficients to its amplitudes on the rings, and `fourier` takes a ring's amplitudes to its samples. The
 * harmonics are orthonormal, so the way back is the transpose, with the quadrature's weights.
 */
import type { RealTable } from "../../../ffi/direct.ts";
import type { Vector } from "../../common/vector.ts";
import { angularFunctions, gaussLegendre } from "../../waves/special.ts";

/** Directions at one θ, evenly spaced in φ from 0. */
export interface Ring {
  cos: number;
  sin: number;
  points: number;
  /** The solid angle of each. */
  weight: number;
  /** The number of directions on the rings before it. */
  first: number;
}

/** Rings that integrate the product of two fields of this degree. Ring i is the mirror image of the i-th from the end. */
export function sphereRings(degree: number): Ring[] {
  let directions = 0;
  return gaussLegendre(degree + 1).map(({ theta, weight }) => {
    // A field of degree n has almost no orders above n·sin θ, so rings near the poles take fewer points.
    const sin = Math.sin(theta), points = 2 * Math.min(degree, Math.ceil(degree * sin + Math.cbrt(degree))) + 1;
    const first = (directions += points) - points;
    return { cos: Math.cos(theta), sin, points, weight: 2 * Math.PI * weight / points, first };
  });
}

/** The number of directions on all the rings. */
export function directionCount(rings: Ring[]): number {
  return rings.reduce((sum, { points }) => sum + points, 0);
}

/** The unit vectors r, θ and φ at a point of a ring. */
export function frameAt({ cos, sin, points }: Ring, point: number): [Vector, Vector, Vector] {
  const x = Math.cos(2 * Math.PI * point / points), y = Math.sin(2 * Math.PI * point / points);
  return [[sin * x, sin * y, cos], [cos * x, cos * y, -sin], [-y, x, 0]];
}

/** The harmonics up to a degree. Mode 0 is constant in φ, and modes 2m − 1 and 2m are of order m. */
export class Harmonics {
  readonly modes: number;
  readonly count: number;
  readonly #angular: ReturnType<typeof angularFunctions>;

  constructor(readonly degree: number) {
    this.modes = 2 * degree + 1;
    this.count = 2 * degree * (degree + 2);
    this.#angular = angularFunctions(degree);
  }

  /** Where a mode's coefficients start. They are TM and TE, degree by degree. */
  firstOf(mode: number): number {
    let first = 0;
    for (let before = 0; before < mode; before++) first += this.#sizeOf(before);
    return first;
  }

  /** A mode's coefficients × the θ and the φ component on each ring. */
  legendre(mode: number, rings: Ring[]): RealTable {
    const order = (mode + 1) >> 1, rows = this.#sizeOf(mode), data = new Float32Array(2 * rows * rings.length);
    rings.forEach(({ cos, sin }, ring) => {
      const { pi, tau } = this.#angular(order, cos, sin);
      for (let n = Math.max(1, order), at = 2 * rows * ring; n <= this.degree; n++, at += 2) {
        data[at] = data[at + rows + 1] = tau[n];
        data[at + 1] = data[at + rows] = pi[n];
      }
    });
    return { data, rows, cols: 2 * rings.length };
  }

  /** Modes × the points of a ring, for the θ component (0) or the φ component (1). */
  fourier({ points }: Ring, component: number): RealTable {
    const rows = this.modes, data = new Float32Array(rows * points).fill(1);
    const turn = (wave: (x: number) => number): Float64Array =>
      new Float64Array(points).map((_, i) => Math.SQRT2 * wave(2 * Math.PI * i / points));
    const cos = turn(Math.cos), sin = turn(Math.sin);
    for (let point = 0; point < points; point++) {
      for (let order = 1, at = rows * point + 1; order <= this.degree; order++, at += 2) {
        const phase = order * point % points;
        data[at] = component === 0 ? cos[phase] : -sin[phase];
        data[at + 1] = component === 0 ? sin[phase] : cos[phase];
      }
    }
    return { data, rows, cols: points };
  }

  #sizeOf(mode: number): number {
    return 2 * (this.degree + 1 - Math.max(1, (mode + 1) >> 1));
  }
}
