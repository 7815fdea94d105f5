import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import { gainOf } from "../../lib/inference/candidates.ts";
import { condense } from "../../lib/inference/condense.ts";
import { observe } from "../../lib/inference/covariance.ts";
import { Posterior } from "../../lib/inference/posterior.ts";
import { retune } from "../../lib/inference/retune.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";

const random = seededRandom(7);
const near = (value, expected, share) =>
  assert.ok(Math.abs(value / expected - 1) < share, `${value} is not within ${share} of ${expected}`);
const block = (columns, variance) => ({
  columns,
  sizes: [columns.cols],
  variances: Float64Array.of(variance),
  dispersion: 0,
});
const white = (rows, variance) => ({ shape: new Float64Array(rows).fill(1), variance });

/** Readings of two blocks whose coefficients have the variances 4 and 0.01, with noise of variance 0.25. */
async function example(rows, cols) {
  const columns = [Matrix.gaussian(rows, cols, random), Matrix.gaussian(rows, cols, random)];
  const truths = [2, 0.1].map((size) => Matrix.gaussian(cols, 1, random).scale(size));
  const readings = Matrix.gaussian(rows, 1, random).scale(0.5);
  for (const i of [0, 1]) await multiply(columns[i], truths[i], { into: readings, beta: 1 });
  const prior = { blocks: [block(columns[0], 4), block(columns[1], 0.01)], noise: white(rows, 0.25) };
  return { prior, truths, readings: readings.copy("double") };
}

Deno.test("n readings of one constant give the textbook mean and evidence, in either form of the solve", async () => {
  for (const spare of [0, 9]) {
    const columns = Matrix.zeros(4, 1 + spare), readings = Matrix.vector(Float64Array.of(1, 0, 2, 0, 3, 1, 2, -1));
    for (let i = 0; i < 4; i++) columns.set(i, 0, 1, 0);
    const only = block(columns, 3);
    using posterior = await Posterior.of({ blocks: [only], noise: white(4, 2) }, readings);
    // K = 2·I + 3·11ᵀ has the eigenvalue 14 along 1 and three of 2; Σy = 8 and Σ|y|² = 20.
    near(posterior.mean(only).get(0, 0)[0], 3 * 8 / 14, 1e-6);
    near(posterior.evidence, -Math.log(14 * 8) - 16 / 14 - (20 - 16) / 2, 1e-6);
  }
});

Deno.test("the variances are learnt from a start that is a thousand times off", async () => {
  const { prior, readings } = await example(600, 100);
  const start = { blocks: prior.blocks.map(({ columns }) => block(columns, 10)), noise: white(600, 250) };
  using posterior = await retune(await Posterior.of(start, readings));
  near(posterior.prior.blocks[0].variances[0], 4, 0.3);
  near(posterior.prior.blocks[1].variances[0], 0.01, 0.35);
  near(posterior.prior.noise.variance, 0.25, 0.2);
});

Deno.test("a posterior that builds on an earlier one is that made afresh, whatever its blocks' order and variances", async () => {
  const { prior, readings } = await example(90, 12), [a, b] = prior.blocks.map(({ columns }) => columns);
  const added = block(Matrix.gaussian(90, 5, random), 0.3);
  using earlier = await Posterior.of(
    { ...prior, blocks: [block(a, 4), block(b, 0.01), block(added.columns, 0)] },
    readings,
  );
  for (const blocks of [[block(a, 9), added, block(b, 2)], [block(b, 0.5), block(a, 1)]]) {
    const noise = { ...prior.noise, variance: 0.6 };
    using afresh = await Posterior.of({ blocks, noise }, readings);
    using built = await Posterior.of({ blocks, noise }, readings, undefined, earlier);
    near(built.evidence, afresh.evidence, 1e-12);
    assert.ok(built.scores.add(afresh.scores, -1).norm() < 1e-10 * afresh.scores.norm());
  }
});

Deno.test("draws of the error are as large as the true error, with more readings than unknowns and with fewer", async () => {
  for (const rows of [150, 900]) {
    const { prior, truths, readings } = await example(rows, 200), [strong] = prior.blocks;
    using posterior = await Posterior.of(prior, readings);
    const draws = (await posterior.errors()).get(strong);
    near(draws.norm() / Math.sqrt(draws.cols), posterior.mean(strong).add(truths[0], -1).norm(), 0.25);
  }
});

Deno.test("a candidate's gain is the evidence that it adds", async () => {
  const { prior: { blocks: [strong, weak], noise }, readings } = await example(60, 5);
  using without = await Posterior.of({ blocks: [strong], noise }, readings);
  const { variance, gain } = await gainOf(without, weak.columns);
  using both = await Posterior.of({ blocks: [strong, block(weak.columns, variance)], noise }, readings);
  near(both.evidence - without.evidence, gain, 1e-4);
});

Deno.test("readings that come in batches give the same mean, and an update the same variances", async () => {
  const { prior, readings } = await example(300, 20);
  async function* batches() {
    for (const first of [0, 100, 200]) {
      const columns = prior.blocks.map(({ columns }) => columns.rowRange(first, 100));
      yield { columns, readings: readings.rowRange(first, 100), roots: new Float64Array(100).fill(2) };
    }
  }
  using whole = await Posterior.of(prior, readings), condensed = await condense(prior.blocks, batches());
  const mean = whole.mean(prior.blocks[0]);
  assert.ok(condensed.mean(condensed.prior.blocks[0]).add(mean, -1).norm() < 1e-6 * mean.norm());

  // One reading 3·w + n of a unit variable w leaves it the variance 1/10.
  const root = Matrix.identity(1);
  await observe(Matrix.identity(1).scale(3), [root]);
  near(root.norm() ** 2, 0.1, 1e-5);
});

Deno.test("a real error at each place spoils one part of its reading alone, in either form of the solve", async () => {
  for (const spare of [0, 9]) {
    const columns = Matrix.zeros(4, 1 + spare), readings = Matrix.vector(Float64Array.of(1, 4, 2, 0, 3, 1, 2, -1));
    const slopes = Matrix.zeros(4, 1);
    for (let i = 0; i < 4; i++) columns.set(i, 0, 1, 0), slopes.set(i, 0, 0, 1);
    const constant = block(columns, 3), local = { ...block(slopes, 6), sizes: [4], owners: Uint32Array.of(0, 1, 2, 3) };
    using posterior = await Posterior.of({ blocks: [local, constant], noise: white(4, 2) }, readings);

    // The real parts see noise of 2 and the imaginary ones of 2 + 6: their sums are 8 and 4, and of squares 18 each.
    const [re, im] = posterior.mean(constant).get(0, 0);
    near(re, 3 * 8 / 14, 1e-6);
    near(im, 3 * 4 / 20, 1e-6);
    near(posterior.evidence, -Math.log(14 * 2 ** 3 * 20 * 8 ** 3) / 2 - 16 / 14 - 2 / 2 - 4 / 20 - 14 / 8, 1e-6);
  }
});
