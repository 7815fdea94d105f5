/** A port's antenna, and what its model lacks, as smooth functions of frequency, as far as the evidence says. */
import type { Conditioned } from "../../inference/posterior.ts";
import { deviationsOf, total } from "../../inference/prior.ts";
import type { Learning } from "../../learning/learning.ts";
import type { Component } from "../../learning/term.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { blocksOf, type Member, memberOf, outlookOf, partOf } from "./pieces.ts";
import { type Window, windowOf } from "./window.ts";

/** The cost of a joint posterior grows as the cube of its readings, and that of the antenna's map of its directions. */
const MOST = { readings: 1500, directions: 900 };

/** A signal that is more times its noise than this leaves the joint covariance to rounding. */
const CLEAREST = 3e5;

/**
 * @param fits One port's, by rising frequency. `alike` says that they share their free dipoles.
 * @returns The posterior of each fit that gains by the others.
 */
export async function smoothOver(fits: Learning[], alike: boolean): Promise<Map<Learning, Conditioned<Component>>> {
  const posteriors = new Map<Learning, Conditioned<Component>>(), outlook = outlookOf(fits.at(-1)!);
  // Errors of position that a fit has to itself make its covariance one of real and imaginary parts.
  const circular = fits.filter(({ posterior }) => posterior.circular && posterior.whitened.norm() < CLEAREST);
  if (circular.length < 2 || outlook.directions.positions.length > 3 * MOST.directions) return posteriors;

  const members: Member[] = [];
  for (const learning of circular) members.push(await memberOf(learning));
  const count = Math.ceil(total(members.map(({ readings }) => readings.rows)) / MOST.readings);
  for (const some of Map.groupBy(members, (_, i) => Math.floor(i * count / members.length)).values()) {
    const window = some.length > 1 && await windowOf(some, outlook, alike);
    if (window) (await posteriorsOf(window)).forEach((posterior, i) => posteriors.set(some[i].learning, posterior));
  }
  return posteriors;
}

/** Each fit's own side of the joint posterior. */
async function posteriorsOf({ members, names, joint, kernels, factored }: Window): Promise<Conditioned<Component>[]> {
  const means = await joint.means(kernels, factored), errors: Matrix[][][] = [];
  for (const cause of names.keys()) errors.push(await joint.errors(kernels, factored, cause));
  factored[Symbol.dispose]();

  return members.map((member, a) => {
    const { prior } = member.learning;
    const coefficientsOf = (block: Component, parts: Matrix[][]): Matrix => {
      const blocks = blocksOf(member, partOf(block));
      const first = total(blocks.slice(0, blocks.indexOf(block)).map(({ columns }) => columns.cols));
      return parts[names.indexOf(partOf(block))][a].rowRange(first, block.columns.cols).copy().scaleRows(
        deviationsOf(block),
      );
    };
    return {
      prior,
      mean: (block) => coefficientsOf(block, means),
      errors(drawn = { block: () => true, noise: true }) {
        const causes = errors.filter((_, i) =>
          names[i] === "noise" ? drawn.noise : blocksOf(member, names[i]).some(drawn.block)
        );
        const sumOf = (block: Component): Matrix =>
          causes.map((parts) => coefficientsOf(block, parts)).reduce((sum, one) => sum.add(one));
        return Promise.resolve(new Map(prior.blocks.map((block) => [block, sumOf(block)])));
      },
      [Symbol.dispose]() {},
    };
  });
}
