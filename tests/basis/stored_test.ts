import assert from "node:assert/strict";
import { join } from "node:path";
import { aboveGround } from "../../lib/pattern/ground.ts";
import { compareFields, loadBasis, reconstruct, simulate, sphereGrid } from "../../mod.ts";
import { ROOT } from "../support/cli.ts";
import { relativeDifference } from "../support/dipoles.ts";

// The fixture stands for users' files. It is never written again: a later format gets a fixture of its own.
Deno.test("a basis of format 1 opens whole, and its currents still mean what they did", async () => {
  const basis = await loadBasis(join(ROOT, "fixtures", "format-1.basis")), { model } = basis;
  assert.equal(model.frequency, 3e9);
  assert.deepEqual(model.scan, { radius: 0.4, thetaMax: 170 });
  assert.deepEqual([model.platform.rwg.count, model.boxes[0].rwg.count], [270, 72]);
  assert.deepEqual(model.platform.mesh.partNames, ["ball"]);
  assert.deepEqual(model.platform.materials[0].impedance, [20, 5]);

  const truth = await simulate(model), directions = sphereGrid(10);
  const fit = await reconstruct(basis, await truth.fieldAt(sphereGrid(20, 0.4)));
  assert.ok(fit.residual < 1e-3, `residual ${fit.residual}`);
  assert.ok(compareFields(await fit.fieldAt(directions), await truth.fieldAt(directions)).total < 1e-3);

  // So small a box could imitate the platform too, so the stored current is checked for itself.
  const error = relativeDifference(fit.currents().platform, truth.platformCurrent);
  assert.ok(error < 0.05, `current ${error}`);
});

Deno.test("a basis of format 2 keeps its floor, with a dome and an open box standing on it", async () => {
  const file = join(ROOT, "fixtures", "format-2.basis"), basis = await loadBasis(file), { model } = basis;
  assert.equal((await Deno.readFile(file))[8], 2);
  assert.deepEqual(model.ground, { z: -0.01 });

  const truth = await simulate(model), directions = aboveGround(sphereGrid(10), model.ground);
  const fit = await reconstruct(basis, await truth.fieldAt(aboveGround(sphereGrid(15, 0.4), model.ground)));
  const { total } = compareFields(await fit.fieldAt(directions), await truth.fieldAt(directions));
  assert.ok(total < 1e-3, `error ${total}`);
  const error = relativeDifference(fit.currents().platform, truth.platformCurrent);
  assert.ok(error < 0.05, `current ${error}`);
});
