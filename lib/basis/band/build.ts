import { type Case, modeller } from "../../geometry/case.ts";
import type { Model } from "../../geometry/model.ts";
import { type Basis, sumOfRecords } from "../basis.ts";
import { buildBasis } from "../build.ts";
import type { BasisOptions } from "../estimate.ts";
import { type BandBasis, bandBasis } from "./band.ts";
import { solveSpan, spansOf } from "./span.ts";

/**
 * Builds the basis of every frequency of a case, from as few solves as will do. `buildBasisFile` saves it too, and can
 * resume.
 *
 * @param input A case, or models from one.
 * @param options Those of `buildBasis`.
 * @returns The band, in memory.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { buildBandBasis, readCase } from "nearfar";
 *
 * const band = await buildBandBasis(await readCase("band.toml"), { tolerance: 0.01 });
 * assert.equal((await band.basisAt(3e9)).model.frequency, 3e9);
 * ```
 */
export async function buildBandBasis(input: Case | Model[], options: BasisOptions = {}): Promise<BandBasis> {
  const solved = new Map<number, Basis>(), spans = [];
  const solve = async (model: Model): Promise<Basis> =>
    solved.set(model.frequency, await buildBasis(model, options)).get(model.frequency)!;
  const models = Array.isArray(input) ? input : await modelsOf(input, options);
  for (const span of spansOf(models)) spans.push(await solveSpan(span, solve, options));

  const records = spans.map(({ record }) => record), record = sumOfRecords(records.at(-1)!, records);
  const solvedAt = (frequency: number): Promise<Basis> => Promise.resolve(solved.get(frequency)!);
  return bandBasis(spans.map(({ entries }) => entries), record, solvedAt, { models });
}

/** A case at each of its frequencies. */
export function modelsOf(spec: Case, options: BasisOptions): Promise<Model[]> {
  const modelAt = modeller(spec, options);
  return Array.fromAsync(spec.frequencies, (frequency) => modelAt(frequency));
}
