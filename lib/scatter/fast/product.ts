import { type Watch, watchStep } from "../../common/stages.ts";
import { octreeLevels } from "../../geometry/octree.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { BlockSource } from "../equation.ts";
import { overRealGround, ROUGHNESS } from "../multipole/real_ground.ts";
import { MultipoleProduct } from "../multipole/product.ts";
import type { LinearOperator } from "../prepared.ts";
import { NestedMatrix } from "./nested.ts";
import { LEAF_SIZE, productTree } from "./tree.ts";

/** A matrix in compressed form: nested equivalent sources within about a wavelength, and plane waves beyond. */
export async function fastProduct(
  source: BlockSource,
  tolerance: number,
  watch: Watch = {},
): Promise<LinearOperator & { nested: NestedMatrix; roughness: number }> {
  const tree = productTree(source, tolerance), steps = tree.waves.length > 0 ? 2 : 1;
  if (source.split && steps > 1) return await splitProduct(source.split, tolerance, watch);
  const nested = await NestedMatrix.compress(source, tree.nested, tolerance, watchStep(watch, 0, steps));
  const levels = await overRealGround(source, tree);
  const far = steps > 1
    ? await MultipoleProduct.prepare(source, tree.nested.at(-1)!, levels, watchStep(watch, 1, steps))
    : undefined;
  return {
    nested,
    roughness: levels.some(({ mirror }) => mirror) ? ROUGHNESS : 0,
    async apply(x: Matrix): Promise<Matrix> {
      const product = await nested.apply(x);
      using rest = await far?.apply(x);
      return rest ? product.add(rest) : product;
    },
    [Symbol.dispose](): void {
      nested[Symbol.dispose]();
      far?.[Symbol.dispose]();
    },
  };
}

/** Plane waves do not carry what passes within solids, so that is compressed by equivalent sources at every distance. */
async function splitProduct(
  { outer, inner, members }: NonNullable<BlockSource["split"]>,
  tolerance: number,
  watch: Watch,
): ReturnType<typeof fastProduct> {
  const tree = octreeLevels(inner.centres, LEAF_SIZE).reverse();
  const within = await NestedMatrix.compress(inner, tree, tolerance, watchStep(watch, 0, 2));
  const without = await fastProduct(outer, tolerance, watchStep(watch, 1, 2));
  return {
    nested: without.nested,
    roughness: without.roughness,
    async apply(x: Matrix): Promise<Matrix> {
      const product = await without.apply(x);
      using own = x.selectRows(members);
      using added = await within.apply(own);
      using before = product.selectRows(members);
      return product.assignRows(members, added.add(before));
    },
    [Symbol.dispose](): void {
      within[Symbol.dispose]();
      without[Symbol.dispose]();
    },
  };
}
