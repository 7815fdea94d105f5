import { type Watch, watchStep } from "../../common/stages.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { BlockSource } from "../equation.ts";
import { MultipoleProduct } from "../multipole/product.ts";
import type { LinearOperator } from "../prepared.ts";
import { NestedMatrix } from "./nested.ts";
import { productTree } from "./tree.ts";

/** A matrix in compressed form: nested equivalent sources within about a wavelength, and plane waves beyond. */
export async function fastProduct(
  source: BlockSource,
  tolerance: number,
  watch: Watch = {},
): Promise<LinearOperator & { nested: NestedMatrix }> {
  const tree = productTree(source, tolerance), steps = tree.waves.length > 0 ? 2 : 1;
  const nested = await NestedMatrix.compress(source, tree.nested, tolerance, watchStep(watch, 0, steps));
  const far = steps > 1
    ? await MultipoleProduct.prepare(source, tree.nested.at(-1)!, tree.waves, watchStep(watch, 1, steps))
    : undefined;
  return {
    nested,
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
