/** The parts of a reaction, and the joining of the two that CFIE has on one surface. */
import { magnitude, over } from "../common/complex.ts";
import type { Surface } from "../geometry/surface.ts";
import { release } from "../linalg/matrix.ts";
import type { SparseMatrix } from "../linalg/sparse.ts";
import { elementCount } from "./elements.ts";
import { type Kernel, weightOf } from "./integrator.ts";
import type { Mixture } from "./mixture.ts";

/** One test term against one source term. */
export interface Part {
  kernel: Kernel;
  /** The entries that are too close for the regular rule, with their weights. */
  close?: SparseMatrix;
  tests?: Mixture;
  sources?: Mixture;
  /** The one that the tests lie on. */
  surface?: Surface;
}

/**
 * Adds a part that is K with the tests n × f to one that is L with f, if each element's two weights have a real ratio.
 * Says whether it did.
 */
export function blendInto(plain: Part, turned: Part): boolean {
  const { kernel } = plain, count = elementCount(kernel.tests);
  const isPair = kernel.operator === "L" && kernel.tests.kind === "rwg" && !kernel.blend &&
    turned.kernel.operator === "K" && turned.kernel.tests.kind === "rotated" &&
    plain.surface === turned.surface && kernel.sources === turned.kernel.sources;
  // An element that several members share has no one ratio.
  if (!isPair || (plain.tests?.elements.length ?? count) !== count) return false;

  const [own, other] = [plain, turned].map(({ tests }) => factorsOf(tests, count)), blend = new Float64Array(count);
  for (let n = 0; n < count; n++) {
    const ratio = over(weightOf(turned.kernel.weights?.tests, n), weightOf(kernel.weights?.tests, n));
    if (!(Math.abs(ratio[1]) <= 1e-9 * magnitude(ratio))) return false;
    blend[n] = ratio[0] * other[n] / own[n];
  }

  plain.kernel = { ...kernel, blend };
  if (!plain.close) return true;

  // Both have the pattern of their two surfaces.
  const { rowOf, values } = plain.close, added = turned.close!.values;
  for (let at = 0; at < values.length; at++) values[at] += added[at] * other[rowOf[at >> 1]] / own[rowOf[at >> 1]];
  release(added);
  return true;
}

/** Each element's factor in the one member that has it. */
function factorsOf(mixture: Mixture | undefined, count: number): Float64Array {
  const factors = new Float64Array(count).fill(mixture ? 0 : 1);
  mixture?.elements.forEach((element, share) => factors[element] = mixture.factors[share]);
  return factors;
}
