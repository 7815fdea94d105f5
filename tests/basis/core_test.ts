import assert from "node:assert/strict";
import { coreCurrents } from "../../lib/basis/core.ts";
import { respond } from "../../lib/basis/response.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { buildModel, sphereGrid } from "../../mod.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";

Deno.test("a small box's core currents radiate as dipoles half-way to its walls, and a large box has none", async () => {
  const boxes = [{ center: [-3, 0, 0], size: [3, 0.2, 0.2] }, { center: [0.2, 0, 0], size: [0.6, 0.6, 0.4] }];
  const model = await buildModel({ frequencies: [SPEED_OF_LIGHT], boxes, sources: [], scan: {} });
  const cores = await coreCurrents(model);
  assert.equal(cores.length, 1);

  const points = sphereGrid(30, 1.2),
    { direct } = await respond({ model, platformCurrents: Matrix.zeros(0, 0) }, points);
  const [x, y, z] = model.boxes[1].mesh.vertices, site = [(x + 0.2) / 2, y / 2, z / 2];
  const expected = dipoleField([dipole("electric", site, [0, 1, 0])], model.frequency, points).values;
  const error = relativeDifference((await multiply(direct, cores[0].columnRange(1, 1))).data, expected);
  assert.ok(error < 1e-3, `off by ${error}`);
});
