/**
 * The faults that all the frequencies and ports of a scan share, such as the positioner's errors and the drift.
 *
 * Each fit says what its readings tell of the fault's coefficients, with all else of its own integrated out. Those
 * messages add, which is the Schur complement of the joint problem. Each fit then keeps one column: the fault as they
 * found it together.
 */
import type { Inquiry } from "../../causes/cause.ts";
import { settleFaults } from "../../causes/fault.ts";
import { CAUSES } from "../../causes/list.ts";
import { seededRandom } from "../../common/random.ts";
import { messageOf, withQuadrature } from "../../inference/candidates.ts";
import { realPart } from "../../inference/local.ts";
import { DRAWS, localColumnsOf, Posterior } from "../../inference/posterior.ts";
import { deviationsOf, total } from "../../inference/prior.ts";
import type { Component, FaultTerm } from "../../learning/term.ts";
import { cholesky, solveTriangular } from "../../linalg/decompose.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { Learned } from "../learn.ts";

/** A fault is the scan's once this share of its fits find it alone, which chance does not bring about. */
const QUORUM = 1 / 3;

/** The cost grows as their cube, and a scan of more positions averages their errors away. */
const MOST_COEFFICIENTS = 1800;

/** Gives all the fits each fault that is likelier as one for the scan than as one for each. */
export async function shareFaults(fits: Learned[]): Promise<void> {
  for (const [name, { scope }] of Object.entries(CAUSES)) {
    const finders = fits.filter(({ learning }) => learning.component(name));
    const able = fits.filter(({ inquiries }) => inquiries.get(name)?.component);
    if (scope !== "scan" || able.length < 2 || finders.length < QUORUM * able.length) continue;
    await shareFault(name, able, finders);
  }
}

async function shareFault(name: string, fits: Learned[], finders: Learned[]): Promise<void> {
  const known = finders.map(({ learning }) => learning.component(name)!);
  const blocks: Component[] = [];
  for (const { inquiries } of fits) blocks.push(await inquiries.get(name)!.component!());
  const count = total(known[0].sizes);
  if (count > MOST_COEFFICIENTS || blocks.some(({ sizes }) => total(sizes) !== count)) return;

  const variances = known[0].variances.map((_, i) => total(known.map((block) => block.variances[i])) / known.length);
  const deviations = deviationsOf({ sizes: known[0].sizes, variances });
  const pooled = await pool(name, fits, blocks, deviations);
  if (!(pooled.gain > 0)) return;

  const finding = await meanFinding(finders.map(({ inquiries }) => inquiries.get(name)!));
  for (const [i, { learning, inquiries }] of fits.entries()) {
    const block = blocks[i], own = block.term as FaultTerm;
    const term: FaultTerm = {
      ...own,
      sizes: [1],
      dispersion: 0,
      owners: undefined,
      columnsAt: async (...given) =>
        effectOf({ ...block, columns: await own.columnsAt(...given) }, deviations, pooled.mean),
    };
    await learning.adopt(learning.priorWith([await learning.linearised(term, 1)]));
    await settleFaults(learning);
    inquiries.set(name, {
      ...inquiries.get(name)!,
      found: () => Promise.resolve(finding),
      doubt: () => effectOf(block, deviations, pooled.errors),
    });
  }
}

/**
 * The mean of the real coefficients over their `deviations`, draws of its error, and the evidence that one fault for
 * all has over those that the fits hold.
 */
async function pool(
  name: string,
  fits: Learned[],
  blocks: Component[],
  deviations: Float64Array,
): Promise<{ mean: Matrix; errors: Matrix; gain: number }> {
  const order = deviations.length * (blocks[0].owners ? 1 : 2);
  const precision = Matrix.identity(order, "double"), information = Matrix.zeros(order, 1, "double");
  let apart = 0;
  for (const [i, { learning: { posterior, prior, scene } }] of fits.entries()) {
    const others = prior.blocks.filter(({ term }) => term.name !== name);
    using without = await Posterior.of({ ...prior, blocks: others }, posterior.readings, scene.view.options.signal);
    const message = await messageOf(without, realColumns(blocks[i], deviations), { real: true });
    precision.add(message.precision);
    information.add(message.information);
    apart += posterior.evidence - without.evidence;
  }

  using factor = await cholesky(precision);
  const half = await solveTriangular(factor, information, { triangle: "lower" });
  const gain = half.norm() ** 2 - total(Array.from({ length: order }, (_, i) => Math.log(factor.get(i, i)[0]))) - apart;
  const back = (columns: Matrix): Promise<Matrix> =>
    solveTriangular(factor, columns, { triangle: "lower", operation: "C" });
  const draws = realPart(Matrix.gaussian(order, DRAWS, seededRandom(order), "double"));
  return { mean: await back(half), errors: await back(draws), gain };
}

/** A column for each real coefficient, at its prior size. */
function realColumns(block: Component, deviations: Float64Array): Matrix {
  if (!block.owners) return withQuadrature(block.columns.copy().scaleColumns(deviations));
  const columns = Matrix.zeros(block.columns.rows, deviations.length, "double");
  return localColumnsOf(block).addTo(columns, Matrix.identity(deviations.length).scaleColumns(deviations));
}

async function effectOf(block: Component, deviations: Float64Array, amounts: Matrix): Promise<Matrix> {
  return (await multiply(realColumns(block, deviations), amounts)).copy("single");
}

async function meanFinding(inquiries: Inquiry[]): Promise<Record<string, number>> {
  const findings = await Promise.all(inquiries.map(({ found }) => found!())) as Record<string, number>[];
  const mean = (key: string): number => total(findings.map((finding) => finding[key])) / findings.length;
  return Object.fromEntries(Object.keys(findings[0]).map((key) => [key, mean(key)]));
}
