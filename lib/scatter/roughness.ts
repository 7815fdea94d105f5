/**
 * The part of ∫f·g that is the mesh's and not the current's.
 *
 * RWG functions hold only part of a smooth current's gradient. What they miss is a sawtooth that radiates nothing, and
 * that shows as a jump [f] in the component along each edge. The magnetic equation's term J/2 would count its power, and
 * so make every current too weak by a share of order (kh)². On an even mesh that power is exactly
 *
 *     Σ A₁·A₂/(3·(A₁ + A₂))·[f]·[g]
 *
 * over the edges' midpoints, A₁ and A₂ being the areas on the two sides. What is left of ∫f·g is the midpoint rule on
 * the mean of the two sides, which is positive on any mesh.
 */
import { dot, subtract, unit, vectorAt } from "../common/vector.ts";
import { between } from "../geometry/proximity.ts";
import type { Surface } from "../geometry/surface.ts";
import { unfoldJoint } from "../integrals/joint.ts";
import { trianglesOf } from "../integrals/near/triangles.ts";
import { SparseMatrix } from "../linalg/sparse.ts";

/** That sum, over the edges within a surface's closed skin. Its functions are the first of so many unknowns. */
export function roughness(surface: Surface, unknowns: number): SparseMatrix {
  const { rwg, closed } = surface,
    { corners, areas, firstHalf, owner, corner, amplitude } = trianglesOf(unfoldJoint(surface));
  // At a junction the jump is the current's own.
  const isSmooth = (side: number): boolean => {
    const t = rwg.triangles[side];
    let sharing = 0;
    for (let half = firstHalf[t]; half < firstHalf[t + 1]; half++) {
      sharing += Number(corner[half] === rwg.corners[side]);
    }
    return sharing === 1 && closed[t] === 1;
  };

  // A column for each edge, of the functions' jumps times the root of its weight.
  const starts = new Uint32Array(rwg.count + 1), functions: number[] = [], jumps: number[] = [];
  for (let edge = 0; edge < rwg.count; starts[++edge] = functions.length) {
    const first = rwg.triangles[2 * edge], second = rwg.triangles[2 * edge + 1];
    if (!isSmooth(2 * edge) || !isSmooth(2 * edge + 1)) continue;

    const [a, b] = [1, 2].map((turn) => vectorAt(corners, 3 * first + (rwg.corners[2 * edge] + turn) % 3));
    const middle = between(a, b, 1 / 2), along = unit(subtract(b, a));
    // Along a floor the image's current is opposite, so the jump is twice this side's. Half of that edge is the image's.
    const sides = first === second ? [first] : [first, second];
    const weight = Math.sqrt(1 / (3 * sides.reduce((sum, t) => sum + 1 / areas[t], 0)));
    for (const t of sides) {
      for (let half = firstHalf[t]; half < firstHalf[t + 1]; half++) {
        const arm = dot(subtract(middle, vectorAt(corners, 3 * t + corner[half])), along);
        functions.push(owner[half]);
        jumps.push((t === first ? weight : -weight) * arm * amplitude[half] / (2 * areas[t]), 0);
      }
    }
  }
  return new SparseMatrix(unknowns, starts, Uint32Array.from(functions), Float32Array.from(jumps)).timesTranspose();
}
