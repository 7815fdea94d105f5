import assert from "node:assert/strict";
import { buildBasis } from "../../lib/basis/build.ts";
import { simulate } from "../../lib/basis/simulate.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { reconstruct } from "../../lib/fit/reconstruct.ts";
import type { Case } from "../../lib/geometry/case.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { scrambled } from "../support/meshes.ts";

/** Two dipoles just off the skin of a sphere, at a wavelength of one metre. */
const MOUNTED: Case = {
  frequencies: [SPEED_OF_LIGHT],
  platform: { mesh: sphereMesh(0.45, 5) },
  boxes: [{ center: [0.03, 0.02, 0.65], size: [0.45, 0.45, 0.4], open: "-z" }],
  sources: [
    { kind: "electric", position: [0.03, 0, 0.55], direction: [0, 0, 1], amplitude: [1e-3, 0] },
    { kind: "magnetic", position: [0, 0.05, 0.53], direction: [1, 0, 0], amplitude: [0, 0.3] },
  ],
  scan: {},
};
const directions = sphereGrid(10);

Deno.test("a mesh in millimetres, with shuffled windings and repeated vertices, gives the clean far field", async () => {
  const dirty = { ...MOUNTED, platform: { mesh: scrambled(sphereMesh(0.45, 5), 1000), scale: 1e-3 } };
  const clean = await (await simulate(MOUNTED)).fieldAt(directions);
  const { total } = compareFields(await (await simulate(dirty)).fieldAt(directions), clean);
  assert.ok(total < 1e-3, `error ${total}`);
});

Deno.test("an open box on a curved skin recovers the far field that a finer mesh gives", async () => {
  const truth = await simulate({ ...MOUNTED, platform: { mesh: sphereMesh(0.449, 7) } });
  const fit = await reconstruct(await buildBasis(MOUNTED), await truth.fieldAt(sphereGrid(30, 3)));
  const { total } = compareFields(await fit.fieldAt(directions), await truth.fieldAt(directions));
  assert.ok(total < 0.01, `error ${total}`);
});
