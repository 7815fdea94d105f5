import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { norm, type Vector, vectorAt } from "../../lib/common/vector.ts";
import { buildModel, type Case } from "../../lib/geometry/case.ts";
import { checkOutside, modelRadius } from "../../lib/geometry/clearance.ts";
import { edgeLengths, findEdges, rimSides, sideStart } from "../../lib/geometry/edges.ts";
import { boundsOf, joinMeshes, type Mesh, meshArea, selectTriangles, triangleAt } from "../../lib/geometry/mesh.ts";
import type { Model } from "../../lib/geometry/model.ts";
import { boxMesh, plateMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import type { BoxSpec } from "../../lib/geometry/spec.ts";
import { summariseCase } from "../../lib/geometry/summary.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { assertNear, badInput, placed, scrambled } from "../support/meshes.ts";

/** The wavelength is one metre. */
const EMPTY: Case = { frequencies: [SPEED_OF_LIGHT], boxes: [], sources: [], scan: {} };
const plate = { mesh: plateMesh(2, 2, 0.125) }, sphere = { mesh: sphereMesh(0.6, 8) };
const cube = (center: Vector, more: Partial<BoxSpec> = {}): BoxSpec =>
  ({ center, size: [0.6, 0.6, 0.6], ...more }) as BoxSpec;

async function build(tables: Partial<Case>): Promise<Model & { warnings: string }> {
  const warnings: string[] = [];
  const model = await buildModel({ ...EMPTY, ...tables }, { onWarning: (message) => warnings.push(message) });
  return { ...model, warnings: warnings.join("\n") };
}

function rimOf(mesh: Mesh): Vector[] {
  return Array.from(rimSides(findEdges(mesh)), (side) => vectorAt(mesh.vertices, sideStart(mesh, side)));
}

Deno.test("a sound case builds in silence, with several boxes or no platform", async () => {
  const model = await build({ platform: plate, boxes: [cube([0.5, 0, 0.301]), cube([-0.5, 0, 2])] });
  assert.deepEqual([model.warnings, ...model.boxes.map((box) => box.rwg.count)], ["", 288, 288]);
  assertNear(modelRadius(model), Math.hypot(0.8, 0.3, 2.3));
  assert.equal((await build({ boxes: [cube([0, 0, 0])] })).platform, undefined);
});

Deno.test("a mesh in millimetres with repeated vertices and mixed windings gives the clean platform", async () => {
  const { platform, warnings } = await build({ platform: { mesh: scrambled(sphere.mesh, 1000), scale: 1e-3 } });
  assert.deepEqual([platform!.rwg.count, platform!.closed.includes(0)], [1920, false]);
  assertNear(meshArea(platform!.mesh), meshArea(sphere.mesh), 1e-5);
  assert.match(warnings, /merged 3,198 repeated vertices.*reversed the winding/);
});

Deno.test("a table is scaled, turned and then shifted, and says so", async () => {
  const platform = {
    mesh: plateMesh(4, 2, 1),
    scale: 0.5,
    rotation: [0, 0, 90],
    offset: [1, 0, 0],
    maxEdge: { wavelengths: 0.2 },
  } as const;
  const summary = await summariseCase({ ...EMPTY, platform, boxes: [cube([1, 0, 1], { rotation: [0, 0, 90] })] });
  assertNear([...summary.platform!.bounds.min, ...summary.platform!.bounds.max], [0.5, -1, 0, 1.5, 1, 0]);
  assertNear(summary.boxes[0].bounds.min, [-0.3, 0.7, 0.7]);
  assert.ok(summary.platform!.edges.longest <= 0.2);
  assert.match(summary.changes.join(), /scaled by 0.5.*split the edges.*turned by.*moved by/);
});

Deno.test("parts are left out, or given an impedance, by name", async () => {
  const mesh = joinMeshes([
    placed(plateMesh(1, 1, 0.2), "skin"),
    placed(plateMesh(1, 1, 0.2), "Window / 7", [1, 0, 0]),
  ]);
  assertNear(meshArea((await build({ platform: { mesh, exclude: ["window"] } })).platform!.mesh), 1);
  const { materials } = (await build({ platform: { mesh, surfaceImpedance: { "7": [20, 5] } } })).platform!;
  assert.deepEqual(materials!.map(({ impedance }) => impedance), [undefined, [20, 5]]);
  await assert.rejects(build({ platform: { mesh, exclude: ["windo"] } }), badInput(/Did you mean "Window"/));
  await assert.rejects(build({ platform: { mesh, exclude: ["skin", "7"] } }), badInput(/no triangles left/));
});

Deno.test("edges too long for the wavelength, and unlikely sizes, are warned of or refused", async () => {
  assert.match((await build({ platform: { mesh: plateMesh(3, 3, 0.3) } })).warnings, /too coarse.*remeshed/);
  assert.match(
    (await build({ platform: { mesh: plateMesh(3, 3, 0.3), remesh: false } })).warnings,
    /mean edge.*quarter/,
  );
  await assert.rejects(
    build({ platform: { mesh: plateMesh(3, 3, 0.5) } }),
    badInput(/mean edge.*\n.*`units`.*max_edge/),
  );
  assert.match((await build({ platform: { ...plate, scale: 1e-3 } })).warnings, /wrong unit/);
  await assert.rejects(build({ platform: { ...plate, scale: 1e3, maxEdge: 0.1 } }), badInput(/limit/));
  await assert.rejects(build({ boxes: [{ center: [0, 0, 0], size: [600, 600, 600] }] }), badInput(/limit/));
  assert.match((await build({ platform: plate, scan: { radius: 1 } })).warnings, /scan radius.*inside/);
});

Deno.test("parts that touch, or nearly, without being joined are named", async () => {
  const withFin = (offset: Vector) => ({
    mesh: joinMeshes([plate.mesh, placed(plateMesh(1, 0.5, 0.125), "fin", offset, [90, 0, 0])]),
  });
  assert.equal((await build({ platform: withFin([0, 0, 0.25]) })).warnings.includes("not joined"), false);
  assert.match(
    (await build({ platform: withFin([0, 0, 0.255]) })).warnings,
    /"fin" and "plate" nearly touch \(0.005 m/,
  );
  assert.match(
    (await build({ platform: withFin([0.03, 0.04, 0.06]) })).warnings,
    /"fin" and "plate" touch.*not joined/,
  );
  assert.equal((await build({ platform: withFin([0, 0, 0.4]) })).warnings, "");
});

Deno.test("a box that cuts the platform, lies on it or is buried in it is refused", async () => {
  for (const height of [0, 0.1, 0.29, 0.3]) {
    await assert.rejects(build({ platform: plate, boxes: [cube([0.01, 0, height])] }), badInput(/cuts or touches/));
  }
  await assert.rejects(
    build({ platform: plate, boxes: [cube([0, 0, 0.3], { open: "+z" })] }),
    badInput(/`open` names/),
  );
  await assert.rejects(build({ platform: sphere, boxes: [cube([0, 0, 0])] }), badInput(/inside the closed platform/));
});

Deno.test("a hull stays sealed with a fin on it and a bulkhead across it, and leaks through a hole", async () => {
  const hull = boxMesh([0, 0, 0], [2, 2, 2], 0.25), sheet = plateMesh(2, 2, 0.25);
  const whole = joinMeshes([hull, placed(sheet, "bulkhead"), placed(sheet, "fin", [2, 0, 0])]);
  const model = await build({ platform: { mesh: scrambled(whole, 1), maxEdge: 1 } });
  assert.deepEqual([...model.platform!.closed], Array.from(whole.parts, (part) => Number(part === 0)));
  const check = (model: Model, ...position: number[]) => () => checkOutside(model, Float64Array.from(position));
  for (const z of [-0.5, 0.5]) assert.throws(check(model, 0.1, 0.2, z), badInput(/in the platform/));
  for (const z of [-0.5, 0.5]) assert.doesNotThrow(check(model, 1.5, 0.2, z));
  await assert.rejects(
    build({ platform: { mesh: whole }, boxes: [cube([0, 0, 0.5])] }),
    badInput(/inside the closed platform/),
  );
  const hatch = [...whole.parts.keys()].find((t) => triangleAt(whole, t).every(([, , z]) => z === 1));
  const holed = await build({ platform: { mesh: selectTriangles(whole, (t) => t !== hatch) } });
  assert.doesNotThrow(check(holed, 0.1, 0.2, 0.5));
  assert.throws(check(holed, 0.1, 0.2, -0.5), badInput(/in the platform/));
});

Deno.test("an open box's rim meets a flat skin, from above, from below and at a slant", async () => {
  const placements: Partial<BoxSpec>[] = [{}, { offset: [0, 0, 0.1] }, { offset: [0, 0, -0.2] }, {
    rotation: [10, 5, 30],
  }];
  for (const placement of placements) {
    const { boxes: [box], warnings } = await build({
      platform: plate,
      boxes: [cube([0.03, 0.02, 0.3], { open: "-z", ...placement })],
    });
    assertNear(rimOf(box.mesh).map((point) => point[2]), Array(16).fill(0));
    assert.equal(warnings, "");
  }
});

Deno.test("an open box's rim follows a curved skin, with its lid in place and its cells no taller", async () => {
  const { boxes: [box], warnings } = await build({ platform: sphere, boxes: [cube([-0.9, 0, 0], { open: "+x" })] });
  assertNear(rimOf(box.mesh).map(norm), Array(16).fill(0.6), 0.003);
  assertNear(boundsOf(box.mesh.vertices).min[0], -1.2);
  assert.ok(edgeLengths(box.mesh).longest < 0.15 * Math.SQRT2 * 1.2);
  assert.equal(warnings, "");
});

Deno.test("an open box that floats or overhangs is warned of", async () => {
  assert.match((await build({ platform: plate, boxes: [cube([0, 0, 2], { open: "-z" })] })).warnings, /does not stand/);
  assert.match((await build({ platform: plate, boxes: [cube([0.9, 0, 0.3], { open: "-z" })] })).warnings, /overhangs/);
});

Deno.test("a box from a mesh keeps it, unless told otherwise or it is too coarse to use", async () => {
  const coarse = boxMesh([0, 0, 0], [2, 2, 2], 0.5);
  assert.equal((await build({ boxes: [{ mesh: coarse }] })).boxes[0].rwg.count, 288);
  assert.equal((await build({ boxes: [{ mesh: coarse, maxEdge: 0.4 }] })).boxes[0].rwg.count, 4 * 288);
  const bare = await build({
    platform: plate,
    boxes: [{ mesh: boxMesh([0, 0, 0.25], [0.4, 0.4, 0.4], 1), open: "-z" }],
  });
  assert.match(bare.warnings, /too coarse/);
  assertNear(meshArea(bare.boxes[0].mesh), 0.4 * 0.4 + 4 * 0.4 * 0.45);
});

Deno.test("samples inside the model are refused, and a plane that only comes close is not", async () => {
  const onSphere = await build({ platform: sphere, boxes: [cube([0, 0, 1])] }),
    onPlate = await build({ platform: plate });
  const check = (model: Model, ...positions: number[]) => () =>
    checkOutside(model, Float64Array.from(positions), "scan.csv");
  assert.throws(check(onSphere, 0, 0, 0), badInput(/scan.csv.*in the platform/));
  assert.throws(check(onSphere, 5, 0, 0, 0.1, 0, 1), badInput(/in the box/));
  assert.throws(check(onPlate, 0.3, 0.2, 0), badInput(/skin/));
  assert.throws(check(onPlate, ...sphereGrid([20, 30], 0.9).positions), badInput(/minimum sphere/));
  check(onSphere, 0.5, 0.5, 0.5, 0.35, 0, 1)();
  check(onPlate, ...placed(plate.mesh, "scan", [0, 0, 0.5]).vertices)();
});

Deno.test("a model has one of its case's frequencies", async () => {
  const band = { ...EMPTY, frequencies: [3e8, 6e8], boxes: [cube([0, 0, 0])] };
  await assert.rejects(buildModel(band), badInput(/sweep/));
  await assert.rejects(buildModel(band, { frequency: 4e8 }), badInput(/not for 400 MHz/));
  assert.equal((await buildModel(band, { frequency: 6e8 })).frequency, 6e8);
});
