import assert from "node:assert/strict";
import { buildModel, modeller } from "../../lib/geometry/case.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { meshFrequency } from "../../lib/geometry/structure.ts";

const caseAt = (...gigahertz) => ({
  frequencies: gigahertz.map((each) => 1e9 * each),
  platform: { mesh: plateMesh(0.1, 0.1, 0.05), maxEdge: { wavelengths: 0.2 } },
  boxes: [{ center: [0, 0, 0.04], size: [0.05, 0.05, 0.05] }],
  sources: [],
  scan: {},
});

Deno.test("a band has the meshes of its highest frequency, and a wide one those of each part's", async () => {
  const modelAt = modeller(caseAt(1, 1.5, 2.4, 3, 3.6)), top = await buildModel(caseAt(3.6));
  for (const frequency of [2.4e9, 3e9, 3.6e9]) {
    assert.deepEqual(await modelAt(frequency), { ...top, frequency });
  }
  assert.equal((await modelAt(2.4e9)).platform, (await modelAt(3e9)).platform, "it is meshed once");

  assert.deepEqual(await modelAt(1e9), { ...await buildModel(caseAt(1.5)), frequency: 1e9 });
  assert.notDeepEqual((await modelAt(1.5e9)).boxes, top.boxes);
  assert.notDeepEqual((await buildModel(caseAt(2.4))).boxes, top.boxes);
});

Deno.test("no frequency is meshed for a lower one, or for one over 1.6 times as high", () => {
  const band = Array.from({ length: 171 }, (_, i) => 1e9 + 1e8 * i);
  const ratios = band.map((frequency) => meshFrequency(band, frequency) / frequency);
  assert.ok(ratios.every((ratio) => ratio >= 1 && ratio <= 1.6));
});
