import { distance, norm } from "../common/vector.ts";
import { areaVector, triangleAt } from "./mesh.ts";
import { crossesIntoGround, type Surface } from "./surface.ts";

/** Currents at the centre of each triangle of a box, with six numbers each: Re x, Im x, Re y, Im y, Re z, Im z. */
export interface BoxField {
  /** J in A/m. */
  electric: Float64Array;
  /** M in V/m. */
  magnetic: Float64Array;
}

/** RWG coefficients, real and imaginary: J in A/m, and on the boxes M in V/m too. */
export interface ModelCurrents {
  /** Absent with no platform. */
  platform?: Float64Array;
  /** The fitted currents of each box. */
  boxes: { electric: Float64Array; magnetic: Float64Array }[];
  /** Love's currents, which are shown in their place on each box that has them. */
  love?: (BoxField | undefined)[];
}

/** The currents to show on each box. */
export function boxFields(surfaces: Surface[], { boxes, love }: ModelCurrents): BoxField[] {
  return surfaces.map((box, i) =>
    love?.[i] ??
      { electric: triangleCurrents(box, boxes[i].electric), magnetic: triangleCurrents(box, boxes[i].magnetic) }
  );
}

/**
 * The current Σ cₙ·fₙ at each triangle's centre, from RWG coefficients c given as real and imaginary parts.
 * A triangle has six numbers, in the coefficients' unit: Re x, Im x, Re y, Im y, Re z, Im z.
 */
export function triangleCurrents({ mesh, rwg }: Surface, coefficients: ArrayLike<number>): Float64Array {
  if (coefficients.length !== 2 * rwg.count) {
    throw new RangeError(`Expected ${rwg.count} complex coefficients, not ${coefficients.length / 2}.`);
  }
  const currents = new Float64Array(6 * mesh.parts.length);
  for (let half = 0; half < 2 * rwg.count; half++) {
    if (half % 2 === 1 && crossesIntoGround(rwg, half >> 1)) continue;
    const t = rwg.triangles[half], corners = triangleAt(mesh, t), real = half - half % 2;
    const [free, a, b] = [0, 1, 2].map((step) => corners[(rwg.corners[half] + step) % 3]);
    const factor = (half === real ? 1 : -1) * distance(a, b) / norm(areaVector(corners));
    for (let axis = 0; axis < 3; axis++) {
      const value = factor * (a[axis] + b[axis] - 2 * free[axis]) / 3;
      currents[6 * t + 2 * axis] += value * coefficients[real];
      currents[6 * t + 2 * axis + 1] += value * coefficients[real + 1];
    }
  }
  return currents;
}

/** The peak magnitude √(|x|² + |y|² + |z|²) of each current from `triangleCurrents`. */
export function currentMagnitudes(currents: Float64Array): Float64Array {
  return new Float64Array(currents.length / 6).map((_, t) => Math.hypot(...currents.subarray(6 * t, 6 * t + 6)));
}
