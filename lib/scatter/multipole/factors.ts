/**
 * The factors that carry a plane wave from one cell to another.
 *
 * If a and b are currents about two centres, F their far fields and D the vector from b's centre to a's, the addition
 * theorem (Rokhlin, 1993) gives their reaction as the integral over all directions u of
 *
 *     T(u)·F_a(−u)·F_b(u),  with  T(u) = Σₙ (−j)ⁿ (2n + 1) hₙ(k|D|) Pₙ(u·D/|D|).
 */
import { dot, norm, unit, type Vector } from "../../common/vector.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { radialFunctions } from "../../waves/special.ts";
import { frameAt, type Ring } from "./harmonics.ts";

/** "shift" moves a wave's phase centre by the offset, and "translate" is T for that offset. */
export interface Factor {
  kind: "shift" | "translate";
  offset: Vector;
}

/** Overwrites a table of factors × the directions of a ring. T's series ends at `degree`. */
export function tabulate(factors: Factor[], ring: Ring, degree: number, wavenumber: number, table: Matrix): void {
  const directions = Array.from({ length: ring.points }, (_, point) => frameAt(ring, point)[0]);
  const falls = new Float64Array(degree + 1).map((_, n) => n / (n + 1));
  factors.forEach(({ kind, offset }, row) => {
    if (kind === "shift") {
      const phases = directions.map((direction) => -wavenumber * dot(direction, offset));
      return phases.forEach((phase, point) => table.set(row, point, Math.cos(phase), Math.sin(phase)));
    }
    // `te` is k·hₙ/jⁿ⁺¹, so (−j)ⁿ·hₙ is j·te/k.
    const { te } = radialFunctions(degree, wavenumber, norm(offset)), axis = unit(offset);
    const terms = te.map((value, at) => (2 * (at >> 1) + 1) * value / wavenumber);
    directions.forEach((direction, point) => {
      const cos = dot(direction, axis);
      let re = 0, im = 0;
      for (let n = 0, before = 0, legendre = 1; n <= degree; n++) {
        re -= terms[2 * n + 1] * legendre;
        im += terms[2 * n] * legendre;
        const next = (1 + falls[n]) * cos * legendre - falls[n] * before;
        before = legendre;
        legendre = next;
      }
      table.set(row, point, re, im);
    });
  });
}
