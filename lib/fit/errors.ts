/** Draws of a fit's error, labelled by cause. */
import { commonFactors, removeFactors } from "../causes/common_factor.ts";
import { seededRandom } from "../common/random.ts";
import { realPart } from "../inference/local.ts";
import { DRAWS } from "../inference/posterior.ts";
import type { Learning } from "../learning/learning.ts";
import { type Component, isAntenna, isDiscrepancy, isSource, type SourceTerm } from "../learning/term.ts";
import type { View } from "../learning/view.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Solution } from "./solution.ts";

/** Draws of the error of each source's coefficients. */
export type CoefficientErrors = Map<SourceTerm, Matrix>;

/**
 * The errors of each cause, which are independent and add up: "sampling" for what is left open of the antenna, "noise",
 * "model" for the sources that it lacks, each fault under its name, whether it was found or only not ruled out, and
 * "phase" for other solutions that suit readings without one.
 */
export type Budget = Map<string, CoefficientErrors>;

export async function budgetOf({ learning, posterior, inquiries }: Solution): Promise<Budget> {
  const labelOf = ({ term }: Component): string =>
    isAntenna(term) ? "sampling" : isDiscrepancy(term) ? "model" : term.name;
  const parts: [string, Map<Component, Matrix>][] = [];
  for (const label of new Set(["noise", ...posterior.prior.blocks.map(labelOf)])) {
    const drawn = { block: (block: Component) => labelOf(block) === label, noise: label === "noise" };
    parts.push([label, await posterior.errors(drawn)]);
  }
  for (const [name, { doubt }] of inquiries) {
    const unseen = await doubt?.();
    if (unseen) parts.push([name, await learning.posterior.responseTo(unseen)]);
  }

  if (learning.prior.noise.groups) await holdCommonPhase(learning, parts.map(([, errors]) => errors));
  for (const [name, { rivals }] of inquiries) if (rivals) parts.push([name, await rivals()]);

  const budget: Budget = new Map();
  for (const [label, errors] of parts) budget.set(label, sumOf([ofSources(errors), budget.get(label) ?? new Map()]));
  return budget;
}

/** Readings with no phase give a field less one common phase, so that is taken out of each draw, in place. */
export async function holdCommonPhase(learning: Learning, parts: Map<Component, Matrix>[]): Promise<void> {
  const { scene, posterior } = learning;
  const means = new Map(posterior.prior.blocks.filter(isSource).map((block) => [block.term, posterior.mean(block)]));
  const field = await learning.farField(scene.judged);
  for (const errors of parts.map(ofSources)) {
    const factors = await commonFactors(field, await errorsIn(scene.judged, sumOf([errors])));
    const turns = realPart(factors.copy("double").scale([0, -1])).scale([0, 1]);
    for (const [term, draws] of errors) await removeFactors(draws, turns, means.get(term)!);
  }
}

function ofSources(errors: Map<Component, Matrix>): CoefficientErrors {
  return new Map([...errors].flatMap(([block, draws]) => isSource(block) ? [[block.term, draws] as const] : []));
}

/** In single precision. */
export function sumOf(parts: Iterable<CoefficientErrors>): CoefficientErrors {
  const sum: CoefficientErrors = new Map();
  for (const part of parts) {
    for (const [term, draws] of part) sum.set(term, sum.get(term)?.add(draws) ?? draws.copy("single"));
  }
  return sum;
}

/** The error of each reading of a view, with a column for each draw. */
export async function errorsIn(view: View, errors: CoefficientErrors): Promise<Matrix> {
  const sum = Matrix.zeros(view.points.positionOf.length, DRAWS);
  for (const [term, draws] of errors) await multiply(await view.columnsOf(term), draws, { into: sum, beta: 1 });
  return sum;
}

/** The same for any number of points, with an error of variance `unresolved` added that no term describes. */
export async function errorsAt(view: View, errors: CoefficientErrors, unresolved: number): Promise<Matrix> {
  const all = Matrix.gaussian(view.points.positionOf.length, DRAWS, seededRandom(1)).scale(Math.sqrt(unresolved));
  for (const { part, readings } of view.parts()) {
    all.assignRows(readings, (await errorsIn(part, errors)).add(all.selectRows(readings)));
  }
  return all;
}
