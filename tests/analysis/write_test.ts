// What is written of a radiator does not depend on the points that were asked for, nor take their memory.
import assert from "node:assert/strict";
import { fieldFor } from "../../lib/analysis/write.ts";
import { peakDirectivity, radiatedPower } from "../../lib/pattern/directivity.ts";
import {
  compareFields,
  convertField,
  modesField,
  readModes,
  reconstruct,
  sphereGrid,
  writeField,
  writeRadiated,
} from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { dipole } from "../support/dipoles.ts";
import { assertNear } from "../support/meshes.ts";
import { dipoleRadiator } from "../support/radiators.ts";
import { onPlate, RADIUS } from "../support/small_antenna.ts";

const antenna = await onPlate();
const fit = await reconstruct(antenna.basis, await antenna.fieldAt(sphereGrid(20, RADIUS)));

Deno.test("spherical waves are as good as the fit, though the grid is far too coarse for them", async () => {
  using folder = new Folder();
  await writeRadiated(folder.file("fit.sph"), [fit], sphereGrid(90));
  const waves = modesField(await readModes(folder.file("fit.sph")), sphereGrid(10));
  assert.ok(compareFields(waves, await fit.fieldAt(sphereGrid(10))).total < 1e-4);
});

Deno.test("the power in a .ffs file, and the directivity in a .ffe file, are the antenna's on any grid", async () => {
  using folder = new Folder();
  // Forty dipoles in a row have one narrow ring of a beam, which a coarse grid takes for a wide one.
  const row = Array.from({ length: 40 }, (_, i) => dipole("electric", [0, 0, 0.05 * (i - 19.5)], [0, 0, 1]));
  const array = dipoleRadiator(row, 3e9), fine = await array.fieldAt(sphereGrid([1, 90]));
  const watts = radiatedPower(fine);
  await writeRadiated(folder.file("a.ffs"), [array], sphereGrid(30));
  await writeRadiated(folder.file("a.ffe"), [array], sphereGrid(30));
  await writeField(folder.file("fine.csv"), fine);
  await convertField(folder.file("fine.csv"), folder.file("fine.sph"));
  await convertField(folder.file("fine.csv"), folder.file("b.ffs"), { points: sphereGrid(30) });
  await convertField(folder.file("fine.sph"), folder.file("c.ffs"), { points: sphereGrid(30) });
  for (const name of ["a.ffs", "b.ffs", "c.ffs"]) {
    assertNear(Number(/Power , Frequency\n(\S+)/.exec(folder.read(name))[1]) / watts, 1, 1e-3);
  }
  const broadside = folder.read("a.ffe").split("\n").find((line) => /^ +9\.0+E\+01/.test(line));
  assertNear(Number(broadside.split(" ").at(-1)), peakDirectivity(fine).directivityDbi, 0.01);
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
