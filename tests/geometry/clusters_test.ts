import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import { compactGroups, extent, sequence } from "../../lib/geometry/clusters.ts";

Deno.test("compact groups hold each point once, and are no wider than was asked", () => {
  const random = seededRandom(3).uniform;
  // A bar of 8 × 1 × 1, with many points in one plane.
  const points = new Float64Array(3000).map((_, i) => i % 3 ? random() : Math.round(80 * random()) / 10);
  const groups = compactGroups(points, 1.3);
  assert.equal(groups.length, 8);
  assert.deepEqual(Uint32Array.from(groups.flatMap((group) => [...group])).sort(), sequence(1000));
  for (const group of groups) {
    const { low, high } = extent(points, group);
    assert.ok(high[0] - low[0] <= 1.3);
  }
  assert.deepEqual(compactGroups(new Float64Array(0), 1), []);
});
