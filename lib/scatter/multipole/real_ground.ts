/** The levels of a multipole product over soil or asphalt. */
import { seededRandom } from "../../common/random.ts";
import { type Vector, vectorAt } from "../../common/vector.ts";
import { soilOf } from "../../integrals/ground/fresnel.ts";
import { mirrorFactors } from "../../integrals/ground/mirror_factors.ts";
import type { BlockSource } from "../equation.ts";
import type { ProductTree } from "../fast/tree.ts";
import type { Level } from "./levels.ts";

/** The pairs of unknowns that stand for all that a level couples. */
const PAIRS = 60;

/**
 * The residual that these levels may add on exact rows. Their mirrors are fitted, and they take three points on each
 * triangle where the exact rows take one. Each leaves about 0.01: the first on fine meshes, the second on coarse ones.
 */
export const ROUGHNESS = 0.01;

/** The tree's levels of plane waves. Over real ground each has its `mirror`, fitted to the pairs that it couples. */
export async function overRealGround({ space, centres }: BlockSource, tree: ProductTree): Promise<Level[]> {
  if (!soilOf(space)) return tree.waves;
  const { uniform } = seededRandom(1), levels: Level[] = [];
  const anyOf = <Each>(some: ArrayLike<Each>): Each => some[Math.floor(uniform() * some.length)];

  for (const [height, level] of tree.waves.entries()) {
    const linked = tree.waveCells![height].filter(({ partners }) => partners.length > 0);
    const pairs = Array.from({ length: linked.length && PAIRS }, (): [Vector, Vector] => {
      const { members, partners } = anyOf(linked);
      return [vectorAt(centres, anyOf(members)), vectorAt(centres, anyOf(anyOf(partners).members))];
    });
    const factorsAt = pairs.length > 0 ? await mirrorFactors(space, pairs) : undefined;
    levels.push({ ...level, mirror: factorsAt && level.rings.map(({ cos }) => factorsAt(cos)) });
  }
  return levels;
}
