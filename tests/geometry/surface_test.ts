import assert from "node:assert/strict";
import { dot, vectorAt } from "../../lib/common/vector.ts";
import { triangleCurrents } from "../../lib/geometry/current.ts";
import { edgeLengths } from "../../lib/geometry/edges.ts";
import { areaVector, joinMeshes, type Mesh, meshArea, meshOf, triangleAt } from "../../lib/geometry/mesh.ts";
import { refineMesh } from "../../lib/geometry/refine.ts";
import { repairMesh } from "../../lib/geometry/repair.ts";
import { boxMesh, plateMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import { summariseMesh, summariseSurface } from "../../lib/geometry/summary.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { assertNear, placed, scrambled } from "../support/meshes.ts";

/** By the divergence theorem: positive for outward normals. */
function volume(mesh: Mesh): number {
  return mesh.parts.reduce((sum, _, t) => sum + dot(triangleAt(mesh, t)[0], areaVector(triangleAt(mesh, t))) / 6, 0);
}

const tee = (): Mesh =>
  joinMeshes([placed(plateMesh(2, 2, 0.5), "skin"), placed(plateMesh(2, 1, 0.5), "fin", [0, 0, 0.5], [90, 0, 0])]);

Deno.test("the shapes have Euler's counts, and their true size", () => {
  const sphere = buildSurface(sphereMesh(2, 10));
  assert.deepEqual([sphere.mesh.vertices.length / 3, sphere.mesh.parts.length, sphere.rwg.count], [1002, 2000, 3000]);
  assertNear(volume(sphereMesh(2, 10)) / (32 * Math.PI / 3), 1, 0.01);
  assertNear(volume(boxMesh([1, 2, 3], [1, 2, 3], 0.4)), 6, 1e-10);
  assertNear(meshArea(boxMesh([0, 0, 0], [1, 2, 3], 0.4, "-z")), 20, 1e-10);
});

Deno.test("each closed shell is turned outward, and an open part beside it stays open", () => {
  const parts = [
    boxMesh([0, 0, 0], [1, 1, 1], 0.5),
    boxMesh([3, 0, 0], [1, 2, 1], 0.5),
    placed(plateMesh(1, 1, 0.5), "plate", [6, 0, 0]),
  ];
  const { mesh, closed } = buildSurface(scrambled(joinMeshes(parts), 1));
  assertNear(volume(mesh), 3, 1e-5);
  assert.deepEqual([...closed], parts.flatMap((part, i) => Array(part.parts.length).fill(Number(i < 2))));
  assert.equal(
    new Set([1, 2, 3, 4, 5, 6, 7, 8].map((i) => Math.sign(areaVector(triangleAt(mesh, closed.length - i))[2]))).size,
    1,
  );
});

Deno.test("a sound mesh keeps its numbering", () => {
  assert.deepEqual(buildSurface(sphereMesh(1, 3)).mesh, sphereMesh(1, 3));
});

Deno.test("a function's two triangles share the edge opposite its corners, at a junction too", () => {
  const surface = buildSurface(tee()), { mesh, rwg } = surface;
  const edge = (half: number): number[] =>
    vectorAt(mesh.triangles, rwg.triangles[half]).toSpliced(rwg.corners[half], 1).sort();
  for (let n = 0; n < rwg.count; n++) assert.deepEqual(edge(2 * n), edge(2 * n + 1));
  // The plates have 40 and 18 inner edges, and each of the 4 edges of the junction gains one function.
  assert.deepEqual([rwg.count, summariseSurface(surface).junctionEdges, summariseSurface(surface).pieces], [62, 4, 1]);
});

Deno.test("RWG coefficients that are a uniform current's normal components give that current back", () => {
  const surface = buildSurface(plateMesh(3, 3, 1)),
    { mesh, rwg } = surface,
    coefficients = new Float64Array(2 * rwg.count);
  for (let n = 0; n < rwg.count; n++) {
    const [a, b] = [1, 2].map((step) => triangleAt(mesh, rwg.triangles[2 * n])[(rwg.corners[2 * n] + step) % 3]);
    const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
    // The current is 2 along x, and 3j along y.
    coefficients.set([2 * (b[1] - a[1]) / length, -3 * (b[0] - a[0]) / length], 2 * n);
  }
  // Triangle 8 is in the middle cell, where all three edges carry a function.
  assertNear(triangleCurrents(surface, coefficients).subarray(48, 54), [2, 0, 0, 3, 0, 0]);
});

Deno.test("repair counts what it merges and drops", () => {
  const vertices = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 1, 1 + 1e-7, 0, 9, 9, 9];
  const { mesh, repairs } = repairMesh(meshOf(vertices, [0, 1, 2, 0, 4, 3, 2, 1, 0, 0, 2, 4], "plate"));
  assert.deepEqual([repairs.mergedVertices, repairs.degenerateTriangles, repairs.repeatedTriangles], [1, 1, 1]);
  assert.deepEqual([mesh.vertices.length, ...mesh.triangles], [12, 0, 1, 2, 0, 2, 3]);
});

Deno.test("dropping a flat triangle leaves no slit", () => {
  const vertices = [0, 0, 0, 2, 0, 0, 1, 0, 0, 1, 1, 0, 1, -1, 0];
  const summary = summariseMesh(meshOf(vertices, [0, 1, 3, 0, 2, 1, 0, 4, 2, 2, 4, 1], "plate"));
  assert.deepEqual([summary.pieces, summary.rimEdges, summary.unknowns, summary.area], [1, 4, 4, 2]);
});

Deno.test("refinement meets its limit, and keeps shape, parts and junctions", () => {
  const fine = refineMesh(buildSurface(tee()).mesh, 0.2)!, summary = summariseSurface(buildSurface(fine));
  assert.ok(edgeLengths(fine).longest <= 0.2);
  assertNear(summary.area, 6, 1e-10);
  assert.deepEqual([summary.pieces, summary.junctionEdges, summary.parts.map((part) => part.triangles)], [1, 16, [
    512,
    256,
  ]]);
});

Deno.test("the slivers of a CAD tool's long faces refine without multiplying", () => {
  const fine = buildSurface(refineMesh(boxMesh([0, 0, 0], [0.1, 0.1, 6.4], 10), 0.15)!);
  assertNear(volume(fine.mesh), 0.064, 1e-10);
  // Squares of side 0.1 would take 516.
  assert.ok(!fine.closed.includes(0) && fine.mesh.parts.length < 800, `${fine.mesh.parts.length} triangles`);
});

Deno.test("repair leaves a thin waist as it is, where merging would pinch it into a junction", () => {
  // Three triangular rings. Two corners of the middle one are within the tolerance.
  const rings = [3, 1e-5, 3].flatMap((width, z) => [0, -width, 8 * z, 0, width, 8 * z, 7, 0, 8 * z]);
  const walls = [0, 1, 2, 3, 4, 5].flatMap((v) => {
    const next = v - v % 3 + (v + 1) % 3;
    return [v, next, next + 3, v, next + 3, v + 3];
  });
  const written = meshOf(rings, [...walls, 0, 2, 1, 6, 7, 8], "hourglass");
  const asFacets = meshOf([...written.parts.keys()].flatMap((t) => triangleAt(written, t).flat()), [
    ...written.triangles.keys(),
  ], "hourglass");
  for (const mesh of [written, asFacets]) {
    const { closed, junctionEdges, vertices } = summariseMesh(mesh);
    assert.deepEqual([closed, junctionEdges, vertices], [true, 0, 9]);
  }
});

Deno.test("repair neither cuts a thin neck nor flattens it, but makes one sheet of a foil", () => {
  const cube = boxMesh([0, 0, 0], [1, 1, 1], 0.5);
  for (const squeezed of [[0], [0, 1]]) {
    const atWaist = (at) => Math.abs(cube.vertices[at - at % 3 + 2]) < 0.2;
    const vertices = cube.vertices.map((x, at) => atWaist(at) && squeezed.includes(at % 3) ? 1e-5 * x : x);
    const { closed, junctionEdges, pieces } = summariseMesh({ ...cube, vertices });
    assert.deepEqual([closed, junctionEdges, pieces], [true, 0, 1]);
  }
  assertNear(summariseMesh(boxMesh([0, 0, 0], [1, 1, 2e-6], 0.5)).area, 1);
});

Deno.test("repair joins two solids that share a face but for rounding", () => {
  const cubes = joinMeshes([0, 1 + 1e-7].map((x) => boxMesh([x, 0, 0], [1, 1, 1], 1)));
  const { pieces, vertices } = summariseMesh(cubes);
  assert.deepEqual([pieces, vertices], [1, 12]);
});
