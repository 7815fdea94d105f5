// The fixtures stand for users' files. They are never written again: a later format gets a fixture of its own.
import assert from "node:assert/strict";
import { join } from "node:path";
import { readLimits } from "../../lib/analysis/limits/read.ts";
import { readCase } from "../../lib/formats/case.ts";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { buildModel } from "../../lib/geometry/case.ts";
import { boundsOf, joinMeshes } from "../../lib/geometry/mesh.ts";
import { boxMesh, plateMesh } from "../../lib/geometry/shapes.ts";
import { Folder, ROOT } from "../support/cli.ts";
import { assertNear } from "../support/meshes.ts";

const fixture = (name: string): string => join(ROOT, "fixtures", name);

function extentOf({ mesh }): number[] {
  const { min, max } = boundsOf(mesh.vertices);
  return [...min, ...max];
}

Deno.test("a case file of release 0.1 opens whole, and gives the model that it described", async () => {
  using folder = new Folder();
  const fin = { ...boxMesh([0, 0, -30], [10, 10, 10], 10), partNames: ["fin"] };
  await writeMesh(folder.file("meshes/plate.msh"), joinMeshes([plateMesh(80, 60, 10), fin]));
  await writeMesh(folder.file("meshes/pod.msh"), boxMesh([0, 0, 0], [2, 2, 2], 0.5));
  folder.write("case.toml", await Deno.readFile(fixture("release-0.1-case.toml")));

  const { frequency, platform, boxes, sources, scan } = await buildModel(await readCase(folder.file("case.toml")));
  assert.equal(frequency, 3e9);
  assert.deepEqual(scan, { radius: 0.735, thetaMax: 150, probe: "WR284" });

  assertNear(extentOf(platform), [-0.06, -0.08, -0.01, 0.06, 0.08, -0.01]);
  assert.deepEqual(platform.materials[0].impedance, [20, 5]);
  assertNear(extentOf(boxes[0]), [-0.015, -0.015, -0.01, 0.015, 0.015, 0.02], 2e-5);
  assertNear(extentOf(boxes[1]), [-0.0127, 0.0273, 0.0373, 0.0127, 0.0527, 0.0627]);

  assert.deepEqual(sources.map(({ kind }) => kind), ["electric", "magnetic"]);
  const [electric, magnetic] = sources.map((each) => [...each.position, ...each.direction, ...each.amplitude]);
  assertNear(electric, [0, 0, 0.005, 0, 0, 1, 1e-3, 0]);
  assertNear(magnetic, [0, 0.04, 0.05, 0, 0.6, 0.8, 0, 5]);
});

Deno.test("a limits file of release 0.1 opens whole", async () => {
  const { region, limits } = JSON.parse(JSON.stringify(await readLimits(fixture("release-0.1-limits.toml"))));
  assert.deepEqual(region, { theta: [60, 90] });
  assert.deepEqual([limits[0].name, limits[5].name], ["Gain near the horizon", "Cross-polar on the horizon"]);
  assert.deepEqual(limits.map(({ name: _, ...limit }) => limit), [
    { figure: "region.min_dbi", min: -6, band: [2.4e9, 2.5e9] },
    { figure: "envelope_correlation", max: 0.3 },
    { figure: "peak_phi_deg", min: -10, max: 10, band: [2.45e9, 2.45e9], port: "sum" },
    { figure: "directivity_dbi", min: 1.5, port: "best" },
    {
      cut: { phi: 0 },
      unit: "dB",
      component: "total",
      upper: [[-180, -20], [-60, -20], [-60, 0], [60, 0], [60, -20], [180, -20]],
      lower: [[-20, -3], [20, -3]],
      port: "A",
    },
    { cut: { theta: 90 }, unit: "dBi", component: "cross", upper: [[0, -15], [360, -15]] },
  ]);
});
