import assert from "node:assert/strict";
import { monostaticRcs, simulate } from "../../lib/basis/simulate.ts";
import { readCurrents } from "../../lib/basis/response.ts";
import { dipoleFamily } from "../../lib/integrals/family.ts";
import { platformFamily } from "../../lib/scatter/currents.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { joinMeshes, meshOf } from "../../lib/geometry/mesh.ts";
import { boxMesh, plateMesh } from "../../lib/geometry/shapes.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { badInput, placed } from "../support/meshes.ts";
import { MIE_WAVE, mieFarField, mieModel } from "../support/mie.ts";

const grid = sphereGrid(20);
const below = (value, limit) => assert.ok(value <= limit, `${value} is above ${limit}`);
/** One wavelength is a metre. */
const caseOf = (platform, sources = []) => ({ frequencies: [SPEED_OF_LIGHT], platform, boxes: [], sources, scan: {} });
const farField = async (input, options = {}) => await (await simulate(input, options)).fieldAt(grid);

Deno.test("a source on the skin is refused", async () => {
  const onPlate = caseOf({ mesh: plateMesh(0.6, 0.6, 0.1) }, [dipole("electric", [0.02, 0.07, 0], [0, 0, 1])]);
  await assert.rejects(simulate(onPlate), badInput(/on the skin, so it is on neither side/));
});

Deno.test("a flat dipole just over a plate radiates as the upright and magnetic sources that it amounts to", async () => {
  const mesh = plateMesh(0.6, 0.6, 0.1);
  const over = (height) => caseOf({ mesh }, [dipole("electric", [0.02, 0.07, height], [1, 0, 0], [1 / height, 0])]);
  // By reciprocity: on a conductor Ex(h) = h·(∂Ez/∂x − jkη·Hy), to first order in the height h.
  const loop = dipole("magnetic", [0.02, 0.07, 0.002], [0, 1, 0], [0, 2 * Math.PI * 376.73]);
  const pair = [-1, 1].map((side) => dipole("electric", [0.02 + side / 200, 0.07, 0.002], [0, 0, 1], [100 * side, 0]));
  const limit = await farField(caseOf({ mesh }, [loop, ...pair]));
  below(compareFields(await farField(over(0.002), { onWarning: assert.fail }), limit).total, 0.02);

  for (const height of [1e-3, 2e-4, -5e-4]) {
    const truth = height > 0 ? limit : await farField(over(-0.002));
    below(compareFields(await farField(over(height)), truth).total, 0.02);
  }
});

Deno.test("a source too low to solve is refused at a rim, and over a coating", async () => {
  const mesh = plateMesh(0.6, 0.6, 0.1), low = (x) => [dipole("electric", [x, 0.07, 5e-4], [1, 0, 0])];
  await assert.rejects(simulate(caseOf({ mesh }, low(0.298))), badInput(/image cancels it/));
  await assert.rejects(simulate(caseOf({ mesh, surfaceImpedance: [1, 1] }, low(0))), badInput(/image cancels it/));
});

Deno.test("a mesh that is too coarse is split, and then agrees with a fine one", async () => {
  const over = (cell) => caseOf({ mesh: plateMesh(1.2, 1.2, cell) }, [dipole("electric", [0.1, 0, 0.3], [1, 0, 1])]);
  below(compareFields(await farField(over(0.4)), await farField(over(0.075))).total, 0.03);
});

Deno.test("a small sphere scatters as the Mie series does, until it is refused for lost precision", async () => {
  const planeWave = MIE_WAVE;
  below(compareFields(await farField(mieModel(0.012, 4), { planeWave }), mieFarField(0.012, grid)).total, 0.01);
  await assert.rejects(simulate(mieModel(0.008, 4), { planeWave }), badInput(/lost to rounding/));
  await assert.rejects(monostaticRcs(mieModel(0.008, 4), grid), badInput(/lost to rounding/));
});

const body = placed(boxMesh([0, 0, 0], [0.4, 0.3, 0.3], 0.05), "skin");
const fin = placed(plateMesh(0.2, 0.2, 0.05), "fin", [0, 0, 0.25], [90, 0, 0]);
const wall = placed(plateMesh(0.3, 0.3, 0.05), "wall", [0.05, 0, 0], [0, 90, 0]);
const surfaceImpedance = { skin: [200, 30] };
const outside = [dipole("electric", [0.1, 0.35, 0.2], [0.3, 0.5, 1])];

Deno.test("a coated body with a fin is opaque, however it is wound and numbered, in both solvers", async () => {
  // Inside an opaque body, the field of its currents cancels that of the source.
  const inside = sphereGrid(45, 0.06);
  const inward = meshOf(body.vertices, body.triangles.toReversed(), "skin");
  const free = Math.hypot(...dipoleField(outside, SPEED_OF_LIGHT, inside).values);
  for (const [solver, parts] of Object.entries({ dense: [body, fin], fast: [fin, inward] })) {
    const coated = caseOf({ mesh: joinMeshes(parts), surfaceImpedance }, outside);
    const { model, platformCurrent } = await simulate(coated, { solver });
    const currents = [
      { family: dipoleFamily(outside), coefficients: Float64Array.of(1, 0) },
      { family: platformFamily(model), coefficients: platformCurrent },
    ];
    below(Math.hypot(...await readCurrents(model, currents, inside, {})) / free, 0.02);
  }
});

Deno.test("a bulkhead inside a coated body changes nothing", async () => {
  const coated = (...parts) => farField(caseOf({ mesh: joinMeshes(parts), surfaceImpedance }, outside));
  below(compareFields(await coated(body, wall), await coated(body)).total, 1e-4);
});

Deno.test("CFIE agrees with EFIE on a body with a fin", async () => {
  const finned = caseOf({ mesh: joinMeshes([body, fin]) }, outside);
  below(compareFields(await farField(finned, { formulation: "cfie" }), await farField(finned)).total, 0.01);
});
