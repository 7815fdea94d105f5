import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { sequence } from "../../lib/geometry/clusters.ts";
import { joinMeshes } from "../../lib/geometry/mesh.ts";
import { boxMesh, plateMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { openMedium } from "../../lib/integrals/medium.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { Equation } from "../../lib/scatter/equation.ts";
import { operatorOf } from "../../lib/scatter/fast/blocks.ts";
import { fastProduct } from "../../lib/scatter/fast/product.ts";
import { productTree } from "../../lib/scatter/fast/tree.ts";
import { methodFor } from "../../lib/scatter/method.ts";
import { buildModel, simulate } from "../../mod.ts";
import { dipole, relativeDifference } from "../support/dipoles.ts";
import { placed } from "../support/meshes.ts";

// One wavelength is a metre. The rod lies askew, and the floor is off the origin, so that no slip hides in a symmetry.
const ground = { z: -2.3 };
const rod = placed(boxMesh([0, 0, 0], [6, 0.2, 0.2], 0.1), "rod", [0.4, -1, 0], [10, 35, 20]);
const wall = placed(boxMesh([0, 0, 0.15], [5, 0.2, 0.3], 0.1, "-z"), "wall", [0, 0, ground.z], [0, 0, 25]);
const finePatch = placed(plateMesh(0.5, 0.5, 0.03), "patch", [0.4, -1, 0.5]);
const caseOf = (platform, more) => ({
  frequencies: [SPEED_OF_LIGHT],
  platform,
  boxes: [],
  sources: [],
  scan: {},
  ...more,
});

const CASES = {
  "EFIE, beside a finely meshed patch": [caseOf({ mesh: joinMeshes([rod, finePatch]) }), "efie"],
  "a surface impedance": [caseOf({ mesh: rod, surfaceImpedance: [120, -60] }), "efie"],
  "high over a floor": [caseOf({ mesh: rod }, { ground }), "efie"],
  "CFIE, standing on a floor": [caseOf({ mesh: wall }, { ground }), "cfie"],
  "CFIE, kept in 16 bits": [caseOf({ mesh: rod }), "cfie", true],
};

for (const [name, [input, formulation, short]] of Object.entries(CASES)) {
  Deno.test(`plane waves give the matrix's product: ${name}`, async () => {
    const model = await buildModel(input);
    using medium = await openMedium(model);
    const source = await new Equation(model, formulation).matrix(medium), n = source.count;
    assert.ok(productTree(source, 1e-3).waves.length >= 3);

    // More columns than one pass takes.
    const x = Matrix.gaussian(n, 35, seededRandom(1)), rows = sequence(150).map((i) => i * n / 150);
    const exact = Matrix.zeros(rows.length, n);
    await source.fill([{ rows, cols: sequence(n), into: exact }]);
    using product = await fastProduct(source, { tolerance: 1e-3, short });
    const want = await multiply(exact, x), got = (await product.apply(x)).selectRows(rows);
    assert.ok(relativeDifference(got.data, want.data) < 1e-3);

    // The near part is far the larger, so the rest is judged alone too.
    assert.equal(product.nested.near.blocks.some(({ entries }) => entries instanceof Int16Array), !!short);
    using nested = operatorOf((from, to) => product.nested.multiply(from, to), []);
    const near = (await nested.apply(x)).selectRows(rows);
    const error = relativeDifference(got.add(near, -1).data, want.add(near, -1).data);
    assert.ok(error < 0.02, `the far part is off by ${error}`);
  });
}

Deno.test("the local preconditioner takes CFIE, and gives the dense solver's currents", async () => {
  const input = caseOf({ mesh: rod }, { sources: [dipole("electric", [0.4, -1, 0.5], [1, 2, 3], [1, 0])] });
  const dense = await simulate(input, { solver: "dense", formulation: "cfie" });
  const local = await simulate(input, { preconditioner: "local" });
  assert.ok(relativeDifference(local.platformCurrent, dense.platformCurrent) < 5e-3);
});

Deno.test("only a large closed conductor takes CFIE unasked, and no option is overridden", () => {
  const closed = buildSurface(sphereMesh(5, 58)), open = buildSurface(plateMesh(19, 19, 0.1));
  const coated = { ...closed, materials: [{ kind: "coating", impedance: [10, 10], tied: true }] };
  const method = (platform, options = {}, frequency = SPEED_OF_LIGHT) => {
    const plan = methodFor({ platform, frequency }, options);
    return `${plan.formulation} ${plan.preconditioner}`;
  };
  assert.equal(method(closed), "cfie local");
  assert.equal(method(closed, { preconditioner: "local", formulation: "efie" }), "efie local");
  for (const options of [{ formulation: "efie" }, { preconditioner: "skeleton" }, { solver: "dense" }]) {
    assert.equal(method(closed, options), "efie skeleton");
  }
  for (const platform of [open, coated]) assert.equal(method(platform), "efie skeleton");
});

Deno.test("a middling one takes it only if it is smooth, and its mesh is not far finer than its waves", () => {
  const formulation = (mesh, frequency = SPEED_OF_LIGHT) =>
    methodFor({ platform: buildSurface(mesh), frequency }, {}).formulation;
  assert.equal(formulation(sphereMesh(2.5, 27)), "cfie");
  assert.equal(formulation(sphereMesh(2.5, 27), SPEED_OF_LIGHT / 4), "efie");
  assert.equal(formulation(sphereMesh(2.5, 24)), "efie");
  assert.equal(formulation(boxMesh([0, 0, 0], [4, 4, 4], 0.1)), "efie");
});
