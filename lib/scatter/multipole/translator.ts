/**
 * The addition theorem in plane waves (Rokhlin, 1993). If a and b are currents about two centres, F their far fields and
 * D the vector from b's centre to a's, their reaction is the integral over all directions u of
 *
 *     T(u)·F_a(−u)·F_b(u),  with  T(u) = Σₙ (−j)ⁿ (2n + 1) hₙ(k|D|) Pₙ(u·D/|D|).
 */
import { dot, norm, unit, type Vector } from "../../common/vector.ts";
import { radialFunctions } from "../../waves/special.ts";
import { frameAt, type Ring } from "./harmonics.ts";

/** Writes T for each direction of a ring, and within that for each offset D. The series ends at `degree`. */
export function tabulate(ring: Ring, offsets: Vector[], degree: number, wavenumber: number, table: Float32Array): void {
  const directions = Array.from({ length: ring.points }, (_, point) => frameAt(ring, point)[0]);
  const falls = new Float64Array(degree + 1).map((_, n) => n / (n + 1));
  offsets.forEach((offset, index) => {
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
      const at = 2 * ((ring.first + point) * offsets.length + index);
      table[at] = re;
      table[at + 1] = im;
    });
  });
}
