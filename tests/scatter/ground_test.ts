import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { triangleCurrents } from "../../lib/geometry/current.ts";
import { joinMeshes } from "../../lib/geometry/mesh.ts";
import { boxMesh, plateMesh } from "../../lib/geometry/shapes.ts";
import { aboveGround } from "../../lib/pattern/ground.ts";
import { buildModel, monostaticRcs, simulate, sphereGrid, sphericalPoints, thin } from "../../mod.ts";
import { dipole, relativeDifference } from "../support/dipoles.ts";
import { domeMesh, withImageDipoles, withImageMesh } from "../support/floor.ts";
import { badInput, placed } from "../support/meshes.ts";

// One wavelength is a metre. The floor is off the origin, so that a slip in an image's phase shows.
const ground = { z: -0.17 };
const sources = [
  dipole("electric", [0.5, 0.1, 0.2], [1, 2, 3], [1, 2]),
  dipole("magnetic", [-0.1, 0.5, 0], [2, 1, 1], [300, -200]),
];
const onFloor = (mesh) => placed(mesh, "body", [0, 0, ground.z]);
const dome = onFloor(domeMesh(0.3, 5));
const fin = (turn) =>
  placed(plateMesh(0.4, 0.4, 0.1), "fin", [0.2 * Math.cos(turn), 0, 0.2 * Math.sin(turn)], [
    0,
    -turn * 180 / Math.PI,
    0,
  ]);
const over = (platform, more) => ({
  frequencies: [SPEED_OF_LIGHT],
  platform,
  ground,
  boxes: [],
  sources,
  scan: {},
  ...more,
});
const mirrored = (platform) =>
  over({ ...platform, mesh: withImageMesh(platform.mesh, ground.z) }, {
    ground: undefined,
    sources: withImageDipoles(sources, ground.z),
  });
const far = aboveGround(sphereGrid(15), ground), near = aboveGround(sphereGrid(20, 0.8), ground);
const close = (got, want, limit) => {
  const error = relativeDifference(got, want);
  assert.ok(error <= limit, `off by ${error}`);
};

const CASES = {
  "a plate that clears it": [{ mesh: placed(plateMesh(0.5, 0.4, 0.1), "plate", [0, 0, ground.z + 0.04]) }],
  "a dome": [{ mesh: dome }],
  "a dome, by CFIE": [{ mesh: dome }, { formulation: "cfie" }],
  "an impedance dome": [{ mesh: dome, surfaceImpedance: [120, -60] }],
  "a leaning resistive sheet": [{ mesh: onFloor(fin(1)), surfaceImpedance: [188, 20] }],
  "two sheets that meet in it": [{ mesh: onFloor(joinMeshes([fin(1), fin(2.2)])) }],
};

for (const [name, [platform, options]] of Object.entries(CASES)) {
  Deno.test(`over a floor, the field and the current are those of the mirrored problem: ${name}`, async () => {
    const floor = await simulate(over(platform), options), twin = await simulate(mirrored(platform), options);
    for (const points of [far, near]) {
      close((await floor.fieldAt(points)).values, (await twin.fieldAt(points)).values, 1e-3);
    }
    const [own, both] = [floor, twin].map((solved) => triangleCurrents(solved.model.platform, solved.platformCurrent));
    close(own, both.subarray(0, own.length), 1e-2);
  });
}

Deno.test("the fast solver and the CPU take the floor too", async () => {
  const platform = { mesh: onFloor(domeMesh(0.35, 11)) }, model = await buildModel(over(platform));
  const field = async (options) => (await (await simulate(model, options)).fieldAt(far)).values;
  for (const formulation of ["efie", "cfie"]) {
    close(await field({ formulation, solver: "fast" }), await field({ formulation, solver: "dense" }), 2e-3);
  }
  const [gpu, cpu] = [await simulate(over({ mesh: dome })), await simulate(over({ mesh: dome }), { backend: "cpu" })];
  close((await cpu.fieldAt(near)).values, (await gpu.fieldAt(near)).values, 1e-4);
});

Deno.test("a face that lies in the floor is left out, and the floor closes the body", async () => {
  const warnings = [], block = (open) => ({ mesh: boxMesh([0, 0, ground.z + 0.1 + 1e-6], [0.3, 0.3, 0.2], 0.1, open) });
  const whole = await buildModel(over(block()), { onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /left out 18 triangles in the floor/);
  assert.ok(whole.platform.closed.every(Boolean));
  assert.equal(whole.platform.rwg.count, (await buildModel(over(block("-z")))).platform.rwg.count);
});

Deno.test("a plane wave is joined by its reflection, and cannot come from below", async () => {
  const platform = { mesh: dome }, wave = (theta) => ({ planeWave: { theta, phi: 20, polarisation: "theta" } });
  const centred = { ...over({ mesh: domeMesh(0.3, 5) }), ground: { z: 0 } };
  const ball = { ...centred, ground: undefined, platform: { mesh: withImageMesh(domeMesh(0.3, 5), 0) } };
  const scattered = async (spec, theta) => (await (await simulate(spec, wave(theta))).fieldAt(far)).values;
  const [direct, reflected] = [await scattered(ball, 50), await scattered(ball, 130)];
  close(await scattered(centred, 50), direct.map((value, at) => value + reflected[at]), 1e-3);

  const back = sphericalPoints(Float64Array.of(50, 20));
  const [re, im] = (await (await simulate(over(platform), wave(50))).fieldAt(back)).values;
  close([(await monostaticRcs(over(platform), back))[0]], [4 * Math.PI * (re * re + im * im)], 1e-3);
  await assert.rejects(simulate(over(platform), wave(91)), badInput(/from under the floor/));
  await assert.rejects(monostaticRcs(over(platform), sphereGrid(60)), badInput(/from under the floor/));
});

Deno.test("a fine grid is right up to the horizon, and there is no field under the floor", async () => {
  const simulation = await simulate(over({ mesh: dome })), whole = await simulation.fieldAt(sphereGrid(3));
  const upper = aboveGround(whole, ground);
  close(thin(upper, 15).values, (await simulation.fieldAt(far)).values, 1e-4);
  assert.ok(whole.values.subarray(upper.values.length).every((value) => value === 0));
  const horizon = upper.values.subarray(-4 * 120),
    size = (first) => Math.hypot(...horizon.filter((_, at) => (at & 2) === first));
  assert.ok(size(2) < 1e-4 * size(0), "E_φ vanishes on the floor");
});
