/** What columns that are not yet in a model would add to its evidence. */
import { eigenHermitian } from "../linalg/decompose.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { realPart } from "./local.ts";
import { DRAWS, type Posterior } from "./posterior.ts";
import { type Block, groupSums, rowPowers, total } from "./prior.ts";

/** The variance that suits a group best while all others are held, and the evidence that it then gains. */
export interface Gain {
  variance: number;
  gain: number;
}

/**
 * What the readings say of the real coefficients x of some columns C that are not in the model: the evidence is
 * 2·xᵀ·information − xᵀ·precision·x higher with them than without. They are Re(Cᴴ·K⁻¹·y) and Re(Cᴴ·K⁻¹·C).
 */
export interface Message {
  precision: Matrix;
  information: Matrix;
}

/** The same along the eigenvectors of the precision: its eigenvalues s, and the parts q of the information. */
export interface Leaning {
  precisions: Float64Array;
  pulls: Float64Array;
}

/** Unless the coefficients are `real`, their real parts come first and then their imaginary parts. */
export async function messageOf<B extends Block>(
  posterior: Posterior<B>,
  candidate: Matrix,
  { real = false }: { real?: boolean } = {},
): Promise<Message> {
  const columns = real ? candidate.copy("double") : withQuadrature(candidate);
  const twins = !real && posterior.circular;
  const weighed = twins ? withQuadrature(await posterior.weigh(candidate)) : await posterior.weigh(columns);
  return {
    precision: realPart(await multiply(columns, weighed, { left: "C" })),
    information: realPart(await multiply(columns, posterior.scores.columnRange(0, 1), { left: "C" })),
  };
}

/** With the eigenvectors, which turn its coordinates into the message's. */
export async function leaningOf({ precision, information }: Message): Promise<Leaning & { vectors: Matrix }> {
  const { values, vectors } = await eigenHermitian(precision);
  const { data } = await multiply(vectors, information, { left: "C" });
  const precisions = values.map((value) => value > 1e-9 * values[0] ? value : 0);
  return { precisions, pulls: precisions.map((value, j) => value > 0 ? data[2 * j] : 0), vectors };
}

/** [C, j·C] in double precision, whose real coefficients are the parts of C's complex ones. */
export function withQuadrature(columns: Matrix): Matrix {
  return Matrix.beside([columns.copy("double"), columns.copy("double").scale([0, 1])]);
}

/** Σ γ·q²/(1 + γ·s) − log(1 + γ·s)/2, for real coefficients of variance γ/2 (Tipping and Faul, 2003). */
export function gainAt({ precisions, pulls }: Leaning, variance: number): number {
  return total(precisions.map((s, j) => variance * pulls[j] ** 2 / (1 + variance * s) - Math.log1p(variance * s) / 2));
}

export function bestGain(leaning: Leaning): Gain {
  const largest = leaning.precisions.reduce((a, b) => Math.max(a, b));
  let best = { variance: 0, gain: 0 };
  for (let scaled = 0.1; scaled < 1e9 && largest > 0; scaled *= 1.5) {
    const gain = gainAt(leaning, scaled / largest);
    if (gain > best.gain) best = { variance: scaled / largest, gain };
  }
  return best;
}

/** For real coefficients of variance ½: their most likely values, the `gain` there, and the `evidence` for having them. */
export async function newtonStep(message: Message): Promise<{ step: Float64Array; gain: number; evidence: number }> {
  const leaning = await leaningOf(message);
  const along = leaning.pulls.map((pull, j) => pull / (1 + leaning.precisions[j]));
  const { data } = await multiply(leaning.vectors, Matrix.vector(Float64Array.from([...along].flatMap((x) => [x, 0]))));
  return {
    step: along.map((_, j) => data[2 * j]),
    gain: total(along.map((x, j) => x * leaning.pulls[j])),
    evidence: gainAt(leaning, 1),
  };
}

/** The evidence that is lost without some of the model's columns, which are given for a unit variance. */
export async function lossWithout<B extends Block>(posterior: Posterior<B>, columns: Matrix): Promise<number> {
  const { precisions, pulls } = await leaningOf(await messageOf(posterior, columns));
  return -gainAt({ precisions: precisions.map((s) => Math.min(s, 1 - 1e-9)), pulls }, -1);
}

/** For a few columns with complex coefficients, exactly. */
export async function gainOf<B extends Block>(posterior: Posterior<B>, candidate: Matrix): Promise<Gain> {
  return bestGain(await leaningOf(await messageOf(posterior, candidate)));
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
  return screenProducts(await multiply(columns, posterior.scores.copy("single"), { left: "C" }), ...groupings);
}

/** The same, given Cᴴ times the posterior's scores. */
export function screenProducts(products: Matrix, ...groupings: number[][]): Gain[][] {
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
