import assert from "node:assert/strict";
import { simulate } from "../../lib/basis/simulate.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { vectorAt } from "../../lib/common/vector.ts";
import { buildModel } from "../../lib/geometry/case.ts";
import { edgeLengths, findEdges, rimSides, sideLength, sideStart } from "../../lib/geometry/edges.ts";
import { joinMeshes, meshArea, meshOf, selectTriangles } from "../../lib/geometry/mesh.ts";
import { boxMesh, plateMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import { summariseMesh } from "../../lib/geometry/summary.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { assertNear, badInput, placed } from "../support/meshes.ts";
import { MIE_WAVE, mieFarField } from "../support/mie.ts";

const TABLE = { maxEdge: 0.2, grading: { near: 0.1 } };

async function build(platform, wavelength = 1) {
  const warnings = [],
    spec = { frequencies: [SPEED_OF_LIGHT / wavelength], platform, boxes: [], sources: [], scan: {} };
  const model = await buildModel(spec, { onWarning: (message) => warnings.push(message) });
  return { model, mesh: model.platform.mesh, warnings: warnings.join("\n") };
}

/** The strip of long triangles between two rings of points, as a CAD tool writes it. */
function band(count, [firstRadius, firstZ], [secondRadius, secondZ], name) {
  const vertices = [], triangles = [];
  for (let i = 0; i < count; i++) {
    const [x, y] = [Math.cos, Math.sin].map((f) => f(2 * Math.PI * i / count)), next = 2 * ((i + 1) % count);
    vertices.push(firstRadius * x, firstRadius * y, firstZ, secondRadius * x, secondRadius * y, secondZ);
    triangles.push(2 * i, next, next + 1, 2 * i, next + 1, 2 * i + 1);
  }
  return meshOf(vertices, triangles, name);
}

const areaOf = (mesh, name) => meshArea(selectTriangles(mesh, (t) => mesh.partNames[mesh.parts[t]] === name));

Deno.test("a finely faceted sphere is coarsened by default, and gives the Mie series", async () => {
  const { model, mesh, warnings } = await build({ mesh: sphereMesh(1, 32) }, Math.PI);
  assert.match(warnings, /needlessly fine.*20,480 triangles became/);
  assert.ok(mesh.parts.length < 2500 && !model.platform.closed.includes(0));

  const grid = sphereGrid(10), field = await (await simulate(model, { planeWave: MIE_WAVE })).fieldAt(grid);
  const error = compareFields(field, mieFarField(2, grid)).total;
  assert.ok(error < 0.01, `${error}`);
});

Deno.test("a model made to be drawn keeps its hole, its junction and its parts", async () => {
  const drawn = joinMeshes([
    band(240, [0.15, 0], [0.6, 0], "glass"),
    band(240, [0.6, 0], [1.2, 0], "deck"),
    band(240, [0.6, 0], [0.6, 1.5], "funnel"),
  ]);
  const { mesh } = await build({ mesh: drawn });
  const { pieces, junctionEdges, edges, repairs } = summariseMesh(mesh);
  assert.deepEqual([pieces, repairs], [1, []]);
  assertNear(2 * Math.PI * 0.6 / junctionEdges, 0.08, 0.03);
  assert.ok(edges.longest < 0.3 && edges.mean > 0.12 && mesh.parts.length < 2500);
  for (const name of drawn.partNames) assertNear(areaOf(mesh, name) / areaOf(drawn, name), 1, 0.005);

  const hole = rimSides(findEdges(mesh)).filter((side) =>
    Math.hypot(...vectorAt(mesh.vertices, sideStart(mesh, side))) < 0.2
  );
  assertNear(hole.reduce((sum, side) => sum + sideLength(mesh, side), 0) / (2 * Math.PI * 0.15), 1, 0.005);
});

Deno.test("flat faces keep their shape exactly, whether they come coarse or fine", async () => {
  const counts = [];
  for (const edge of [10, 0.03]) {
    const { mesh, model } = await build({ mesh: boxMesh([0, 0, 0], [1.5, 1, 0.6], edge), ...TABLE });
    assertNear(meshArea(mesh), 6, 1e-10);
    assert.ok(!model.platform.closed.includes(0));
    counts.push(mesh.parts.length);
  }
  assertNear(counts[0] / counts[1], 1, 0.2);
});

Deno.test("a thin mast keeps its girth, and sheets that touch at a point stay there", async () => {
  const mast = band(48, [0.004, 0], [0.004, 1], "mast");
  assertNear(meshArea((await build({ mesh: mast, ...TABLE })).mesh) / meshArea(mast), 1, 0.05);

  const crossed = joinMeshes([plateMesh(1, 1, 0.5), placed(band(4, [0, 0], [0.5, 0.5], ""), "cone")]);
  const { mesh } = await build({ mesh: crossed, ...TABLE });
  assertNear(meshArea(mesh), meshArea(crossed), 1e-10);
});

Deno.test("a mesh that was made for the solver stays as it is", async () => {
  for (const [mesh, sizes] of [[sphereMesh(1.25, 30), {}], [sphereMesh(1, 6), TABLE], [plateMesh(9, 9, 0.1), {}]]) {
    const built = await build({ mesh, ...sizes });
    assert.deepEqual([built.mesh.parts.length, built.warnings], [mesh.parts.length, ""]);
    assert.ok(built.mesh.vertices.every((value, at) => value === mesh.vertices[at]));
  }
  assert.equal((await build({ mesh: sphereMesh(0.3, 30), remesh: false })).mesh.parts.length, 18_000);
  assert.ok((await build({ mesh: plateMesh(2, 2, 0.05), remesh: true })).mesh.parts.length < 600);
});

Deno.test("one length still bounds the longest edge, and sizes past the limit are refused early", async () => {
  const tube = band(240, [0.6, 0], [0.6, 1.5], "tube");
  const { mesh } = await build({ mesh: tube, maxEdge: 0.15 });
  assert.ok(edgeLengths(mesh).longest <= 0.15001 && mesh.parts.length < 2500);
  await assert.rejects(build({ mesh: tube, scale: 1000 }), badInput(/limit/));
  await assert.rejects(build({ mesh: plateMesh(2, 2, 2), maxEdge: 0.2, grading: { near: 1e-6 } }), badInput(/limit/));
});
