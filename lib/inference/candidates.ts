/** What columns that are not yet in a model would add to its evidence. */
import { eigenHermitian } from "../linalg/decompose.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { DRAWS, type Posterior } from "./posterior.ts";
import { type Block, groupSums, rowPowers, total } from "./prior.ts";

/** The variance that suits a group best while all others are held, and the evidence that it then gains. */
export interface Gain {
  variance: number;
  gain: number;
}

/**
 * For a few columns C, exactly: with the eigenvalues s_j of Cᴴ·K⁻¹·C, and the parts q_j of Cᴴ·K⁻¹·y along its
 * eigenvectors, the gain is Σ γ·|q_j|²/(1 + γ·s_j) − log(1 + γ·s_j) (Tipping and Faul, 2003).
 */
export async function gainOf<B extends Block>(posterior: Posterior<B>, candidate: Matrix): Promise<Gain> {
  const columns = candidate.copy("double");
  const { values, vectors } = await eigenHermitian(
    await multiply(columns, await posterior.weigh(columns), { left: "C" }),
  );
  const products = await multiply(columns, posterior.scores.columnRange(0, 1), { left: "C" });
  const powers = rowPowers(await multiply(vectors, products, { left: "C" }));
  let best = { variance: 0, gain: 0 };
  for (let scaled = 0.1; scaled < 1e9 && values[0] > 0; scaled *= 1.5) {
    const variance = scaled / values[0];
    const terms = values.map((s, j) =>
      s > 1e-9 * values[0] ? variance * powers[j] / (1 + variance * s) - Math.log1p(variance * s) : 0
    );
    if (total(terms) > best.gain) best = { variance, gain: total(terms) };
  }
  return best;
}

/**
 * For many groups at once, roughly. q = ‖Cᴴ·K⁻¹·y‖² is set against its values for readings drawn from the prior. Their
 * mean s and their variance s²/ν are those of ν equal eigenvalues, for which the gain is ν·(q/s − 1 − log(q/s)).
 * Each grouping gives the sizes of consecutive groups.
 */
export async function screen<B extends Block>(
  posterior: Posterior<B>,
  columns: Matrix,
  ...groupings: number[][]
): Promise<Gain[][]> {
  const products = await multiply(columns, posterior.scores.copy("single"), { left: "C" });
  const powers = Array.from({ length: 1 + DRAWS }, (_, j) => rowPowers(products.columnRange(j, 1)));
  return groupings.map((sizes) => {
    const [observed, ...drawn] = powers.map((ofColumns) => groupSums(sizes, ofColumns));
    return sizes.map((size, group) => gainAgainst(observed[group], drawn.map((sums) => sums[group]), size));
  });
}

function gainAgainst(observed: number, drawn: number[], size: number): Gain {
  const mean = total(drawn) / DRAWS;
  const scatter = total(drawn.map((power) => (power / mean - 1) ** 2)) / (DRAWS - 1);
  // The scatter of a few draws is itself too rough for a small group, whose columns are about equally strong.
  const freedom = size <= DRAWS ? size : Math.min(1 / scatter, size);
  const ratio = observed / mean;
  if (!(ratio > 1)) return { variance: 0, gain: 0 };
  return { variance: (ratio - 1) * freedom / mean, gain: freedom * (ratio - 1 - Math.log(ratio)) };
}
