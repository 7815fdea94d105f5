// What is written of a radiator does not depend on the points that were asked for, nor take their memory.
import assert from "node:assert/strict";
import { fieldFor } from "../../lib/analysis/write.ts";
import { compareFields, modesField, readModes, reconstruct, sphereGrid, writeRadiated } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { onPlate, RADIUS } from "../support/small_antenna.ts";

const antenna = await onPlate();
const fit = await reconstruct(antenna.basis, await antenna.fieldAt(sphereGrid(20, RADIUS)));

Deno.test("spherical waves are as good as the fit, though the grid is far too coarse for them", async () => {
  using folder = new Folder();
  await writeRadiated(folder.file("fit.sph"), [fit], sphereGrid(90));
  const waves = modesField(await readModes(folder.file("fit.sph")), sphereGrid(10));
  assert.ok(compareFields(waves, await fit.fieldAt(sphereGrid(10))).total < 1e-4);
});

Deno.test("a fine grid is radiated in blocks, each at its own place", async () => {
  const asked = [];
  const fieldAt = (points) => {
    asked.push(points.angles.length / 2);
    const values = new Float64Array(2 * points.angles.length).map((_, at) => points.angles[at >> 1]);
    return Promise.resolve({ ...points, values });
  };
  const grid = sphereGrid(0.4);
  const { values } = await fieldFor("fine.csv", { fieldAt }, grid, {});
  assert.ok(asked.length > 1 && Math.max(...asked) < 0.6 * grid.angles.length / 2);
  assert.ok(values.every((value, at) => value === grid.angles[at >> 1]));
});

Deno.test("a signal that is already aborted stops a far field before it starts", async () => {
  await assert.rejects(fit.farField({ step: 30, signal: AbortSignal.abort() }), { name: "AbortError" });
});
