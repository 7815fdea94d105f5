import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { Stages } from "../../lib/common/stages.ts";
import { sequence } from "../../lib/geometry/clusters.ts";
import { octreeLevels } from "../../lib/geometry/octree.ts";
import { plateMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { dipoleFamily } from "../../lib/integrals/family.ts";
import { openIntegrator } from "../../lib/integrals/open.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { Equation } from "../../lib/scatter/equation.ts";
import { operatorOf } from "../../lib/scatter/fast/blocks.ts";
import { SkeletonInverse } from "../../lib/scatter/fast/inverse.ts";
import { makeGroup, skeletonise } from "../../lib/scatter/fast/skeleton.ts";
import { NestedMatrix } from "../../lib/scatter/fast/nested.ts";
import { prepareFast } from "../../lib/scatter/fast/solve.ts";
import { NotConvergedError } from "../../lib/scatter/iterative.ts";
import { planSolver } from "../../lib/scatter/options.ts";
import { withScatterer } from "../../lib/scatter/scatterer.ts";
import { relativeDifference } from "../support/dipoles.ts";

const integrator = await openIntegrator();

/** A curved plate whose cells shrink twentyfold towards one corner. One wavelength is a metre throughout. */
function graded() {
  const mesh = plateMesh(1, 1, 1 / 26), { vertices } = mesh;
  for (let at = 0; at < vertices.length; at += 3) {
    for (const axis of [0, 1]) vertices[at + axis] = 0.08 * Math.exp(3 * (vertices[at + axis] + 0.5));
    vertices[at + 2] = 0.3 * vertices[at] * vertices[at + 1];
  }
  return mesh;
}

/** A mesh's matrix, whole, and as a source of blocks that are cut from it. */
async function system(mesh, formulation = "efie") {
  const exact = await new Equation({ platform: buildSurface(mesh), frequency: SPEED_OF_LIGHT }, formulation).matrix({
    integrator,
    wavenumber: 2 * Math.PI,
  });
  const all = sequence(exact.count), dense = Matrix.zeros(exact.count, exact.count);
  await exact.fill([{ rows: all, cols: all, into: dense }]);
  const fill = (blocks) => {
    for (const { rows, cols, into } of blocks) into.assign(dense.selectColumns(cols).selectRows(rows));
    return Promise.resolve();
  };
  return { dense, source: { ...exact, fill } };
}

async function solveFast(source, b, settings, stages) {
  using solver = await prepareFast(source, settings, stages);
  await solver.solve(b);
}

const SHAPES = {
  "closed": () => system(sphereMesh(0.7, 8)),
  "closed, under CFIE": () => system(sphereMesh(0.45, 9), "cfie"),
  "open": () => system(plateMesh(5, 1.2, 0.1)),
  "unevenly refined": () => system(graded()),
};

for (const [name, make] of Object.entries(SHAPES)) {
  Deno.test(`the fast product and solve hold their tolerances: ${name}`, async () => {
    const { dense, source } = await make(), x = Matrix.gaussian(source.count, 4, seededRandom(3));
    const product = await multiply(dense, x);
    for (const tolerance of [1e-2, 1e-4]) {
      const tree = octreeLevels(source.centres, name.startsWith("closed") ? 10 : 30).reverse();
      const nested = await NestedMatrix.compress(source, tree, { tolerance });
      using compressed = operatorOf((from, to) => nested.multiply(from, to), [nested]);
      assert.ok(nested.levels.length >= 3, `${nested.levels.length} levels`);
      assert.ok(nested.levels.some(({ weights }) => weights.blocks.some(({ cols }) => cols.length > 0)));
      const error = relativeDifference((await compressed.apply(x)).data, product.data);
      assert.ok(error <= tolerance, `${error} at ${tolerance}`);
    }
    const solution = product.copy();
    await solveFast(source, solution, { preconditioner: "skeleton", compressionTolerance: 1e-3 }, new Stages({}));
    const residual = relativeDifference((await multiply(dense, solution)).data, product.data);
    assert.ok(residual <= 1.2e-3, `residual ${residual}`);
  });
}

Deno.test("the thesis's inner GMRES reaches the same residual", async () => {
  const { dense, source } = await system(plateMesh(3, 1, 0.1));
  const b = Matrix.gaussian(source.count, 12, seededRandom(4)), x = b.copy();
  await solveFast(source, x, { preconditioner: "inner-gmres", compressionTolerance: 1e-4 }, new Stages({}));
  assert.ok(relativeDifference((await multiply(dense, x)).data, b.data) <= 1.2e-3);
});

Deno.test("a solve that cannot converge is an error that gives its residual", async () => {
  const { dense, source } = await system(plateMesh(1, 0.5, 0.1));
  // With two equal rows, no x meets a right-hand side that differs between them.
  dense.rowRange(1, 1).assign(dense.rowRange(0, 1));
  const b = Matrix.gaussian(source.count, 1, seededRandom(5));
  const settings = { preconditioner: "inner-gmres", compressionTolerance: 1e-3 };
  await assert.rejects(
    solveFast({ ...source, symmetric: false }, b, settings, new Stages({})),
    (error) => error instanceof NotConvergedError && error.residual > 1e-3 && /residual is \d/.test(error.message),
  );
});

/** A tube as a CAD tool writes it, in slivers as long as itself. */
function slivers(facets) {
  const mesh = plateMesh(facets, 1, 1), { vertices } = mesh;
  for (let at = 0; at < vertices.length; at += 3) {
    const angle = 2 * Math.PI * vertices[at] / facets;
    vertices.set([0.2 * Math.cos(angle), 0.7 * vertices[at + 1], 0.2 * Math.sin(angle)], at);
  }
  return buildSurface(mesh);
}

Deno.test("where compression spoils the solution, exact rows show it and the next choice takes over", async () => {
  const platform = slivers(330), warnings = [];
  const dipole = dipoleFamily([{ kind: "electric", position: [0.1, 0, 0.4], direction: [0, 0, 1], amplitude: [1, 0] }]);
  const plan = planSolver({ platform, frequency: SPEED_OF_LIGHT }, { incident: 1, solved: 1 }, { solver: "fast" });
  plan.fallbacks = [{ change: { solver: "dense" }, name: "the dense solver" }];
  const medium = { integrator, wavenumber: 2 * Math.PI };
  const stages = new Stages({ onWarning: (text) => warnings.push(text) });
  const solver = await withScatterer(
    { platform, frequency: SPEED_OF_LIGHT },
    medium,
    plan,
    stages,
    async (scatterer) => {
      const currents = Matrix.zeros(platform.rwg.count, 1);
      await scatterer.test(dipole, currents);
      await scatterer.induce(currents);
      return scatterer.solver;
    },
  );
  assert.equal(solver, "dense");
  assert.match(warnings.join(), /left a residual of \d.* with the dense solver/);
});

Deno.test("one preparation serves many solves, in both solvers", async () => {
  const platform = buildSurface(plateMesh(1, 0.8, 0.1));
  for (const solver of ["dense", "fast"]) {
    const plan = planSolver({ platform, frequency: SPEED_OF_LIGHT }, { incident: 2, solved: 2 }, { solver });
    let factored = 0;
    const onProgress = ({ stage, fraction }) => factored += Number(stage === "Singular integrals" && fraction === 1);
    const stages = new Stages({ onProgress });
    await withScatterer(
      { platform, frequency: SPEED_OF_LIGHT },
      { integrator, wavenumber: 2 * Math.PI },
      plan,
      stages,
      async (scatterer) => {
        const together = Matrix.gaussian(platform.rwg.count, 2, seededRandom(6)), apart = together.copy();
        await scatterer.induce(together);
        for (const column of [0, 1]) await scatterer.induce(apart.columnRange(column, 1));
        assert.ok(relativeDifference(apart.data, together.data) < 1e-2);
      },
    );
    assert.equal(factored, 1);
  }
});

Deno.test("a fallback never overrides an option, or the memory limit", () => {
  const platform = buildSurface(sphereMesh(1, 30));
  const changes = (options) =>
    planSolver({ platform, frequency: SPEED_OF_LIGHT }, { incident: 1, solved: 1 }, { memory: "20 GB", ...options })
      .fallbacks
      .flatMap(({ change }) => Object.keys(change));
  assert.deepEqual(changes({}), ["compressionTolerance", "solver", "formulation"]);
  assert.deepEqual(changes({ memory: "2.5 GB" }), ["compressionTolerance", "formulation"]);
  assert.deepEqual(changes({ compressionTolerance: 1e-2, formulation: "efie" }), []);
});

Deno.test("a deep skeleton inverts its matrix from the lower triangle of each block, in two precisions", async () => {
  const { dense, source } = await system(plateMesh(2.5, 1.2, 0.1));
  async function fill(blocks) {
    await source.fill(blocks);
    for (const { rows, cols, into } of blocks) {
      if (rows === cols) { for (let j = 1; j < into.cols; j++) into.set(0, j, 1, 0); }
    }
  }
  using inverse = await SkeletonInverse.factor({ ...source, fill }, 1e-4, {}, 20);
  assert.deepEqual([...new Set(inverse.steps.map(({ upper }) => upper.precision))], ["single", "double"]);
  const b = Matrix.gaussian(source.count, 4, seededRandom(3));
  const defect = (await multiply(dense, await inverse.apply(b))).add(b, -1).norm() / b.norm();
  assert.ok(defect < 0.02, `${defect}`);
});

Deno.test("a skeleton holds each function's error, times its mass, to the tolerance", async () => {
  const { dense, source } = await system(plateMesh(2.5, 1.2, 0.1));
  const all = sequence(source.count);
  const middle = source.centres.filter((_, at) => at % 3 === 0).toSorted()[source.count >> 1];
  const own = all.filter((i) => source.centres[3 * i] < middle), rest = all.filter((i) => !own.includes(i));
  const fields = (columns) => dense.selectColumns(columns).selectRows(rest);
  const masses = new Float64Array(source.count).fill(1);
  for (const i of own) if (i % 3 === 0) masses[i] = 100;
  const before = masses.slice(), squares = (of) => Array.from(of).reduce((sum, value) => sum + value ** 2, 0);

  const fidelity = { tolerance: 0.01, oversampling: 2, random: seededRandom(1), masses };
  const group = (unknowns) => makeGroup(unknowns, source.centres, masses);
  const [{ kept, dropped, weights }] = await skeletonise(source, [group(own)], () => [group(rest)], fidelity);
  assert.ok(dropped.filter((i) => before[i] > 1).length > 50);
  const errors = (await multiply(fields(kept), weights)).add(fields(dropped), -1).columnNorms();
  const allowed = 0.01 * Math.max(...fields(own).columnNorms());
  errors.forEach((error, j) => assert.ok(error * before[dropped[j]] < 1.01 * allowed, `${error / allowed}`));

  const shares = weights.copy().scaleColumns(Array.from(dropped, (i) => before[i])).transpose().columnNorms();
  kept.forEach((i, at) => assert.ok(Math.abs(masses[i] ** 2 / squares([before[i], shares[at]]) - 1) < 1e-4));
});
