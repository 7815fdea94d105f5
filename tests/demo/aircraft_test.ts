import assert from "node:assert/strict";
import { DEGREE } from "../../lib/common/constants.ts";
import { dot, subtract, unit } from "../../lib/common/vector.ts";
import { aircraftMesh } from "../../lib/demo/aircraft.ts";
import { meshSolid } from "../../lib/demo/contour.ts";
import { triangleAt } from "../../lib/geometry/mesh.ts";
import { summariseMesh } from "../../lib/geometry/summary.ts";

Deno.test("a meshed ball has a sphere's area", () => {
  const ball = {
    distance: (p: readonly number[]) => Math.hypot(...p) - 1,
    low: [-1, -1, -1],
    high: [1, 1, 1],
  } as const;
  const { area, closed } = summariseMesh(meshSolid({ ...ball, thinnest: 2 }, 0.15, "ball"));
  assert.ok(closed && Math.abs(area / (4 * Math.PI) - 1) < 0.01);
});

Deno.test("the aircraft is one closed skin of even, well-shaped triangles", () => {
  const mesh = aircraftMesh({ length: 0.6, fuselageRadius: 0.04, wingThickness: 0.022 }, 0.011);
  const { closed, pieces, vertices, triangles, unknowns, edges, bounds, repairs } = summariseMesh(mesh);
  assert.deepEqual([closed, pieces, vertices - unknowns + triangles, repairs], [true, 1, 2, []]);
  assert.ok(Math.abs(bounds.max[0] - bounds.min[0] - 0.6) < 0.005);
  assert.ok(Math.abs(edges.mean / 0.011 - 1) < 0.1 && edges.shortest > 0.005 && edges.longest < 0.02);
  for (let triangle = 0; triangle < triangles; triangle++) {
    const corners = triangleAt(mesh, triangle);
    corners.forEach((corner, i) => {
      const [u, v] = [1, 2].map((turn) => unit(subtract(corners[(i + turn) % 3], corner)));
      assert.ok(dot(u, v) < Math.cos(30 * DEGREE));
    });
  }
});
