import assert from "node:assert/strict";
import { SingularMatrixError } from "../../ffi/lapack.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { interpolateColumns, tallSvd, truncatedSvd } from "../../lib/linalg/compress.ts";
import { cholesky, eigenHermitian, orthonormalise, svd } from "../../lib/linalg/decompose.ts";
import { factorLu, factorSymmetric } from "../../lib/linalg/factor.ts";
import { blockGcr } from "../../lib/linalg/gcr.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { gram, multiply } from "../../lib/linalg/multiply.ts";

const random = seededRandom(7);
const gaussian = (rows, cols, precision = "single") => Matrix.gaussian(rows, cols, random, precision);
const near = (got, want, limit) => {
  const error = got.copy().add(want, -1).norm() / want.norm();
  assert.ok(error <= limit, `relative error ${error}`);
};

async function withSingularValues(rows, cols, value) {
  const u = gaussian(rows, cols), v = gaussian(cols, cols);
  await orthonormalise(u);
  await orthonormalise(v);
  return multiply(u.scaleColumns(Array.from({ length: cols }, (_, i) => value(i))), v, { right: "C" });
}

Deno.test("a product of views matches arithmetic by hand", async () => {
  const a = new Matrix(2, 2, Float64Array.of(1, 2, 9, 9, 3, -1, 9, 9)).rowRange(0, 1);
  assert.deepEqual((await multiply(a, a, { right: "T" })).get(0, 0), [5, -2]);
  assert.deepEqual((await multiply(a, a, { right: "C" })).get(0, 0), [15, 0]);
});

Deno.test("wrong sizes and mixed precisions never reach BLAS", async () => {
  await assert.rejects(multiply(gaussian(3, 4), gaussian(3, 4)), /3 × 4 times 3 × 4/);
  await assert.rejects(multiply(gaussian(3, 3), gaussian(3, 3, "double")), /precisions differ/);
  await assert.rejects(multiply(new Matrix(3, 3, new Float32Array(4)), gaussian(3, 3)), /overruns/);
});

Deno.test("LU and LDLᵀ solve systems of several panels", async () => {
  const a = gaussian(600, 600, "double"), x = gaussian(600, 3, "double");
  near(await (await factorLu(a.copy())).solve(await multiply(a, x)), x, 1e-10);
  const symmetric = a.transpose().add(a), lower = symmetric.copy();
  for (let j = 0; j < 600; j++) lower.column(j).fill(NaN, 0, 2 * j);
  near(await (await factorSymmetric(lower)).solve(await multiply(symmetric, x)), x, 1e-10);
});

Deno.test("a singular matrix is an error, and a factorisation can be stopped", async () => {
  await assert.rejects(factorLu(Matrix.zeros(4, 4)), SingularMatrixError);
  const controller = new AbortController();
  const run = { signal: controller.signal, onFraction: () => controller.abort() };
  await assert.rejects(factorSymmetric(gaussian(300, 300), run), { name: "AbortError" });
});

Deno.test("SVD, eigenvalues and Cholesky recover a known spectrum", async () => {
  const a = (await withSingularValues(900, 700, (i) => 1 / (1 + i / 100))).copy("double");
  const square = await gram(a, "columns"), factor = await cholesky(square);
  const singular = (await svd(a)).values, eigen = (await eigenHermitian(square)).values;
  for (const i of [0, 100, 699]) {
    assert.ok(Math.abs(singular[i] - 1 / (1 + i / 100)) < 1e-5);
    assert.ok(Math.abs(eigen[i] - singular[i] ** 2) < 1e-12);
  }
  near(await gram(factor, "rows"), square, 1e-13);
});

Deno.test("the randomised SVD cuts where it is asked to", async () => {
  const a = await withSingularValues(800, 400, (i) => 10 ** (-(i + 0.5) / 30));
  const { u, values, vh } = await truncatedSvd(a, { tolerance: 1.04e-3 });
  assert.equal(u.cols, 90);
  near(await multiply(u.scaleColumns(values), vh), a, 1.1e-3);
  assert.equal((await truncatedSvd(a, { rank: 17 })).vh.rows, 17);
});

Deno.test("a tall product's SVD is that of the product itself, far below single precision's reach in a Gram matrix", async () => {
  const a = (await withSingularValues(5000, 60, (i) => 10 ** (-i / 10))).copy("single");
  const b = Matrix.gaussian(90, 60, seededRandom(9)), whole = await multiply(a, b, { right: "C" });
  const { u, values, vh } = await tallSvd(a, b, 1e-5), want = (await svd(whole.copy("double"))).values;
  assert.equal(u.cols, want.filter((value) => value >= 1e-5 * want[0]).length);
  for (let i = 0; i < u.cols; i++) assert.ok(Math.abs(values[i] / want[i] - 1) < 0.01, `value ${i}`);
  near(await multiply(u.scaleColumns(values), vh), whole, 2e-5);
});

Deno.test("a skeleton of columns stands for the rest", async () => {
  const a = await withSingularValues(300, 100, (i) => i < 20 ? 1 : 1e-6);
  const { order, rank, weights } = await interpolateColumns(a.copy(), 1e-3);
  assert.equal(rank, 20);
  near(await multiply(a.selectColumns(order.subarray(0, 20)), weights), a.selectColumns(order.subarray(20)), 1e-4);
});

const SEARCH = { precondition: (x) => Promise.resolve(x.copy()), tolerance: 1e-3, width: 4, directions: 24 };

Deno.test("the block search converges with a short memory, and says when it has not", async () => {
  const a = gaussian(300, 300).scale(0.04).add(Matrix.identity(300)), b = gaussian(300, 5);
  const solved = await blockGcr((x) => multiply(a, x), b.copy(), SEARCH);
  assert.ok(solved.products > SEARCH.directions);
  assert.ok(Math.max(...(await multiply(a, solved.solution)).add(b, -1).columnNorms()) < 1.1e-3);
  assert.ok((await blockGcr((x) => multiply(a, x), b, { ...SEARCH, steps: 2 })).residual > 0.1);
});

Deno.test("columns that depend on others, or are nearly zero, cost the search nothing", async () => {
  const a = gaussian(300, 300).scale(0.03).add(Matrix.identity(300)), few = gaussian(300, 3);
  const many = await multiply(few, gaussian(3, 40).scale(0.15));
  many.columnRange(30, 10).assign(gaussian(300, 10).scale(1e-6));
  const alone = await blockGcr((x) => multiply(a, x), few, SEARCH);
  const together = await blockGcr((x) => multiply(a, x), many.copy(), SEARCH);
  assert.ok(together.products <= 1.1 * alone.products, `${together.products} against ${alone.products}`);
  assert.ok(Math.max(...(await multiply(a, together.solution)).add(many, -1).columnNorms()) < 1.1e-3);
});

Deno.test("a long search on an ill-conditioned matrix keeps its directions apart", async () => {
  const a = await withSingularValues(200, 200, (i) => 10 ** (-i / 100)), b = gaussian(200, 8).scale(0.07);
  const { residual, solution } = await blockGcr((x) => multiply(a, x), b.copy(), {
    ...SEARCH,
    width: 8,
    directions: 400,
    patience: 400,
  });
  assert.ok(residual < 1e-3, `${residual}`);
  near(await multiply(a, solution), b, 5e-3);
});

Deno.test("a search of many columns is not given up while each is converging", async () => {
  const a = gaussian(300, 300).scale(0.04).add(Matrix.identity(300)), b = gaussian(300, 100);
  const search = (limits) => blockGcr((x) => multiply(a, x), b.copy(), { ...SEARCH, patience: 40, ...limits });
  assert.ok((await search({})).residual > 0.1);
  near(await multiply(a, (await search({ patiencePerColumn: 16 })).solution), b, 1e-3);
});

Deno.test("disposing a view leaves its owner whole, and disposing the owner frees both", () => {
  const owner = Matrix.identity(3), view = owner.columnRange(1, 2);
  view[Symbol.dispose]();
  assert.deepEqual(owner.get(1, 1), [1, 0]);
  owner[Symbol.dispose]();
  assert.deepEqual([owner.data.length, view.data.length], [0, 0]);
});
