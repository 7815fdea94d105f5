import { type Watch, watchStep } from "../../common/stages.ts";
import { octreeLevels } from "../../geometry/octree.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { BlockSource } from "../equation.ts";
import { overRealGround, ROUGHNESS } from "../multipole/real_ground.ts";
import { MultipoleProduct } from "../multipole/product.ts";
import type { LinearOperator } from "../prepared.ts";
import { operatorOf } from "./blocks.ts";
import { type Compression, NestedMatrix } from "./nested.ts";
import { LEAF_SIZE, productTree } from "./tree.ts";

/** A matrix in compressed form: nested equivalent sources within about a wavelength, and plane waves beyond. */
export async function fastProduct(
  source: BlockSource,
  compression: Compression,
  watch: Watch = {},
): Promise<LinearOperator & { nested: NestedMatrix; roughness: number }> {
  const tree = productTree(source, compression.tolerance), steps = tree.waves.length > 0 ? 2 : 1;
  if (source.split && steps > 1) return await splitProduct(source.split, compression, watch);

  using stack = new DisposableStack();
  const nested = stack.use(await NestedMatrix.compress(source, tree.nested, compression, watchStep(watch, 0, steps)));
  const levels = await overRealGround(source, tree), leaves = tree.nested.at(-1)!;
  const far = steps > 1
    ? stack.use(await MultipoleProduct.prepare(source, leaves, levels, !!compression.short, watchStep(watch, 1, steps)))
    : undefined;
  const product = operatorOf(async (from, to) => {
    await nested.multiply(from, to);
    await far?.add(from, to);
  }, [stack.move()]);
  return { ...product, nested, roughness: levels.some(({ mirror }) => mirror) ? ROUGHNESS : 0 };
}

/** Plane waves do not carry what passes within solids, so that is compressed by equivalent sources at every distance. */
async function splitProduct(
  { outer, inner, members }: NonNullable<BlockSource["split"]>,
  compression: Compression,
  watch: Watch,
): ReturnType<typeof fastProduct> {
  using stack = new DisposableStack();
  const tree = octreeLevels(inner.centres, LEAF_SIZE).reverse();
  const nested = await NestedMatrix.compress(inner, tree, compression, watchStep(watch, 0, 2));
  const within = stack.use(operatorOf((from, to) => nested.multiply(from, to), [nested]));
  const without = stack.use(await fastProduct(outer, compression, watchStep(watch, 1, 2))), both = stack.move();
  return {
    ...without,
    async apply(x: Matrix): Promise<Matrix> {
      const product = await without.apply(x);
      using own = x.selectRows(members);
      using added = await within.apply(own);
      using before = product.selectRows(members);
      return product.assignRows(members, added.add(before));
    },
    [Symbol.dispose]: () => both.dispose(),
  };
}
