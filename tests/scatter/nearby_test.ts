import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { Stages } from "../../lib/common/stages.ts";
import { sequence } from "../../lib/geometry/clusters.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { openIntegrator } from "../../lib/integrals/open.ts";
import { factorLu } from "../../lib/linalg/factor.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { Equation } from "../../lib/scatter/equation.ts";
import { remainderOf, solveNearby } from "../../lib/scatter/fast/nearby.ts";
import { iterativeSolver } from "../../lib/scatter/iterative.ts";
import { testedFields } from "../../lib/scatter/scatterer.ts";

// One wavelength is a metre.
const medium = { integrator: await openIntegrator(), wavenumber: 2 * Math.PI };
const equation = new Equation({ platform: buildSurface(sphereMesh(0.9, 8)), frequency: SPEED_OF_LIGHT }, "cfie");
const source = await equation.matrix(medium), all = sequence(source.count);
const dense = Matrix.zeros(source.count, source.count);
await source.fill([{ rows: all, cols: all, into: dense }]);
const lu = await factorLu(dense.copy());
const operator = (apply) => ({ apply, [Symbol.dispose]() {} }), exact = operator((x) => multiply(dense, x));

/** The fields of 96 dipoles in a small box just over the sphere, each of unit norm. */
async function boxFields() {
  const random = seededRandom(1), data = new Float64Array(6 * 96);
  data.forEach((_, at) => data[at] = at % 6 < 3 ? 0.2 * random.uniform() + (at % 6 === 2 ? 0.95 : 0) : random.normal());
  const dipoles = { count: 96, terms: [{ kind: "electric", elements: { kind: "dipole", data } }] };
  const b = Matrix.zeros(source.count, 96);
  await (await testedFields(medium, equation.tests, dipoles)).fill([{ rows: all, cols: sequence(96), into: b }]);
  return b.scaleColumns(b.columnNorms().map((norm) => 1 / norm));
}

/** The columns that were left for the whole matrix, and the largest residual once those are solved exactly. */
async function solved(b) {
  const x = b.copy();
  const { rest, finish } = await remainderOf(await solveNearby(source, x, {}), { operator: exact, width: 16 }, x, 5e-4);
  await lu.solve(rest);
  await finish();
  return { left: rest.cols, residual: Math.max(...(await multiply(dense, x)).add(b, -1).columnNorms()) };
}

Deno.test("a box's fields leave far fewer right-hand sides once the skin beside it is solved", async () => {
  const { left, residual } = await solved(await boxFields());
  assert.ok(left < 64, `${left} are left`);
  assert.ok(residual < 5e-4, `${residual}`);
});

Deno.test("a field in one small and distant place is not dropped, wherever it is", async () => {
  const farthest = all.toSorted((i, j) => source.centres[3 * i + 2] - source.centres[3 * j + 2]);
  for (const row of farthest.subarray(0, 4)) {
    const b = await boxFields();
    b.set(row, 7, 0.03, 0);
    const { residual } = await solved(b);
    assert.ok(residual < 1e-3, `${residual} with row ${row}`);
  }
});

Deno.test("a solver that has freed its exact matrix still solves, and still checks", async () => {
  const b = await boxFields(), preconditioner = operator((x) => lu.solve(x.copy()));
  const settings = { tolerance: 1e-3, preconditioner, limits: () => ({ width: 32, directions: 128 }), isThrifty: true };
  using solver = iterativeSolver(await equation.matrix(medium), { ...settings, product: exact }, new Stages({}));
  for (const x of [b.copy(), b.copy()]) {
    await solver.solve(x);
    assert.ok(Math.max(...(await multiply(dense, x)).add(b, -1).columnNorms()) < 1.2e-3);
  }

  const product = operator(async (x) => (await multiply(dense, x)).scale(1.1));
  using wrong = iterativeSolver(await equation.matrix(medium), { ...settings, product }, new Stages({}));
  await assert.rejects(wrong.solve(b.copy()), /with the uncompressed matrix/);
});
