// A surface is transparent or opaque by what it is made of.
import assert from "node:assert/strict";
import { join } from "node:path";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { joinMeshes, selectTriangles, triangleAt } from "../../lib/geometry/mesh.ts";
import { boxMesh, plateMesh } from "../../lib/geometry/shapes.ts";
import { buildModel, compareFields, readCase, simulate, sphereGrid } from "../../mod.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { badInput, inFolder, placed } from "../support/meshes.ts";
import { MIE_WAVE, mieFarField, mieModel } from "../support/mie.ts";

const grid = sphereGrid(20);
const shell = boxMesh([0, 0, 0], [0.6, 0.5, 0.4], 0.1);
const isGlass = (t: number) => triangleAt(shell, t).every(([x]) => x > 0.299);
const cabin = { ...shell, parts: shell.parts.map((_, t) => Number(isGlass(t))), partNames: ["body", "glass"] };
const outside = dipole("electric", [0.55, 0, 0.1], [0, 0, 1]), inside = dipole("electric", [0.1, 0, 0], [0, 0, 1]);
const caseOf = (platform, source = outside) => ({
  frequencies: [SPEED_OF_LIGHT],
  platform: { mesh: cabin, ...platform },
  boxes: [],
  sources: [source],
  scan: {},
});
const farField = async (spec, options?) => await (await simulate(spec, options)).fieldAt(grid);
const assertSame = (field, truth, limit: number) => {
  const { total } = compareFields(field, truth);
  assert.ok(total < limit, `off by ${total}`);
};

Deno.test("a window of air is an opening, to a source on either side and in both solvers", async () => {
  for (const source of [outside, inside]) {
    const open = await farField(caseOf({ exclude: ["glass"] }, source));
    for (const [glass, solver] of [[[0, -1e6], "dense"], [[1e6, 0], "fast"], [[0, 1e13], "dense"]]) {
      assertSame(await farField(caseOf({ surfaceImpedance: { glass } }, source), { solver }), open, 1e-3);
    }
  }
});

Deno.test("a closed dielectric shell matches the series of a sheet, and a stated coating that of a solid", async () => {
  const { platform: { mesh }, frequency } = mieModel(2.2, 6), impedance = [10, -340];
  for (const backing of [undefined, "metal"]) {
    const spec = { ...caseOf({ mesh, surfaceImpedance: impedance, backing }), frequencies: [frequency], sources: [] };
    const truth = mieFarField(2.2, grid, { impedance, sheet: !backing });
    assertSame(await farField(spec, { planeWave: MIE_WAVE }), truth, 0.03);
  }
});

Deno.test("a radome may hold a box, and a source close to it still radiates through it", async () => {
  const close = dipole("electric", [0.28, 0, 0], [1, 0, 1]), radome = caseOf({ surfaceImpedance: [0, -1e6] }, close);
  assertSame(await farField(radome), dipoleField([close], SPEED_OF_LIGHT, grid), 2e-3);
  const model = await buildModel({ ...radome, boxes: [{ center: [0, 0, 0], size: [0.2, 0.2, 0.2] }] });
  assert.equal(model.platform.closed.includes(1), false);
});

Deno.test("a metal wall behind a window is kept, and closes the body behind it", async () => {
  const wall = placed(plateMesh(0.4, 0.5, 0.1), "wall", [0.1, 0, 0], [0, 90, 0]), mesh = joinMeshes([cabin, wall]);
  const air = caseOf({ mesh, surfaceImpedance: { glass: [0, -1e6] } });
  assertSame(await farField(air), await farField(caseOf({ mesh, exclude: ["glass"] })), 1e-3);
  const behind = dipole("electric", [-0.1, 0, 0], [0, 0, 1]);
  await assert.rejects(buildModel({ ...air, sources: [behind] }), badInput(/inside the closed platform/));
});

Deno.test("what could be a window or a coating is refused until the case says which", async () => {
  const film = { surfaceImpedance: { glass: [377, 0] } };
  await assert.rejects(buildModel(caseOf(film)), badInput(/"glass".*window's or a coating's.*\n.*backing/));
  await assert.rejects(buildModel(caseOf({ surfaceImpedance: [2000, 0] })), badInput(/window's or a coating's/));

  const isClosed = async (platform) => !(await buildModel(caseOf(platform))).platform.closed.includes(0);
  assert.equal(await isClosed({ ...film, backing: "metal" }), true);
  assert.equal(await isClosed({ ...film, backing: { glass: "none" } }), false);
  assert.equal(await isClosed({ surfaceImpedance: { glass: [20, 5] } }), true);
  await assert.rejects(buildModel(caseOf({ ...film, backing: { body: "none" } })), badInput(/no `surface_impedance`/));
});

Deno.test("a coating on a body with a hole or a window is refused, and a resistive plate is not", async () => {
  const holed = { mesh: selectTriangles(shell, (t) => t > 0), surfaceImpedance: [200, 30] };
  const glazed = { surfaceImpedance: { body: [200, 30], glass: [0, -400] } };
  const plate = { mesh: plateMesh(0.4, 0.4, 0.1), surfaceImpedance: [200, 0] };
  for (const platform of [holed, glazed, { ...plate, backing: "metal" }]) {
    await assert.rejects(buildModel(caseOf(platform)), badInput(/cannot be solved as a coating/));
  }
  for (const platform of [plate, { ...holed, backing: "none" }]) {
    await buildModel(caseOf(platform), { onWarning: assert.fail });
  }
});

Deno.test("a case file gives the backing by part", () =>
  inFolder(async (folder) => {
    const path = join(folder, "case.toml");
    await writeMesh(join(folder, "cabin.obj"), cabin);
    const write = (backing: string) =>
      Deno.writeTextFile(
        path,
        `frequency = "300 MHz"\n[platform]\nmesh = "cabin.obj"\nunits = "m"\n` +
          `surface_impedance = { glass = 377 }\nbacking = { glass = "${backing}" }\n`,
      );
    await write("None");
    assert.equal((await buildModel(await readCase(path))).platform.closed.includes(1), false);
    await write("air");
    await assert.rejects(readCase(path), badInput(/"metal" or "none"/, 6));
  }));
