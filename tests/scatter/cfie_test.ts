import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { platformOn } from "../../lib/geometry/assemble.ts";
import { boxMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { skinOf } from "../../lib/scatter/magnetic_share.ts";
import { methodFor } from "../../lib/scatter/method.ts";
import { compareFields, simulate, sphereGrid } from "../../mod.ts";
import { dipole } from "../support/dipoles.ts";
import { MIE_WAVE, mieFarField, mieModel } from "../support/mie.ts";

const directions = sphereGrid(10);

Deno.test("on a smooth body CFIE is nearly as close to the Mie series as EFIE is", async () => {
  // The edges are λ/5. With the mesh's roughness left in J/2, CFIE's error is eight times EFIE's.
  const ka = 6, errors = {};
  for (const formulation of ["efie", "cfie"]) {
    const simulation = await simulate(mieModel(ka, 6), { planeWave: MIE_WAVE, formulation });
    errors[formulation] = compareFields(await simulation.fieldAt(directions), mieFarField(ka, directions)).total;
  }
  assert.ok(errors.cfie < 0.008 && errors.cfie < 1.7 * errors.efie, JSON.stringify(errors));
});

Deno.test("CFIE leaves a plate that is thinner than its triangles to EFIE", async () => {
  const model = {
    frequency: SPEED_OF_LIGHT,
    platform: platformOn(boxMesh([0, 0, 0], [1.2, 0.8, 0.01], 0.1)),
    boxes: [],
    sources: [dipole("electric", [0.2, 0.1, 0.15], [0, 0.6, 0.8], [1, 0])],
    scan: {},
  };
  const [efie, cfie] = [await simulate(model), await simulate(model, { formulation: "cfie" })];
  const { total } = compareFields(await cfie.fieldAt(directions), await efie.fieldAt(directions));
  assert.ok(total < 0.004, `${total}`);
});

Deno.test("a skin that lies close over the floor is thin, and one that is clear of it is not", () => {
  const sheetlike = (z) => skinOf(buildSurface(boxMesh([0, 0, 0.5], [1, 1, 1], 0.1)), { z }).sheetlike;
  assert.ok(Math.abs(sheetlike(-0.01) - 1.4 / 6) < 1e-9, "the underside, and one row of each wall");
  assert.equal(sheetlike(-0.1), 0);
});

Deno.test("a large body that is squashed flat keeps EFIE", () => {
  const mesh = sphereMesh(10, 58);
  mesh.vertices.forEach((x, at) => mesh.vertices[at] = at % 3 === 2 ? x / 1000 : x);
  assert.equal(methodFor({ platform: buildSurface(mesh), frequency: SPEED_OF_LIGHT }, {}).formulation, "efie");
});
