import assert from "node:assert/strict";
import { ANTENNA_FOOT } from "../../examples/car/body.ts";
import { monopoleOnCar, writeCarCase } from "../../examples/car/write_case.ts";
import { distance } from "../../lib/common/vector.ts";
import { edgeLengths, findEdges, findPieces, rimSides, sideLength } from "../../lib/geometry/edges.ts";
import { meshArea, triangleAt } from "../../lib/geometry/mesh.ts";
import { buildModel, readCase } from "../../mod.ts";
import { assertNear, badInput, inFolder } from "../support/meshes.ts";

const sum = (values) => values.reduce((a, b) => a + b, 0);

Deno.test("the car keeps its shape at any size, in one graded piece of well-shaped triangles", () => {
  const shapes = [[1e8, 1], [433e6, 1.3], [9e8, 1]].map(([frequency, fineness]) => {
    const { mesh: make, edge } = monopoleOnCar(frequency, fineness), mesh = make(edge), edges = findEdges(mesh);
    const rim = Array.from(rimSides(edges), (side) => sideLength(mesh, side));
    assert.equal(findPieces(edges).sizes.length, 1);
    assertNear(edgeLengths(mesh).mean / edge, 0.83, 0.1);
    assertNear(sum(rim) / rim.length / edge, 0.5, 0.05);
    for (let t = 0; t < mesh.parts.length; t++) {
      const corners = triangleAt(mesh, t);
      const [a, b, c] = corners.map((corner, i) => distance(corner, corners[(i + 1) % 3])).sort((a, b) => a - b);
      assert.ok((b * b + c * c - a * a) / (2 * b * c) < Math.cos(25 * Math.PI / 180), `triangle ${t} is thin`);
      if (distance(corners[0], ANTENNA_FOOT) < edge / 2) assert.ok(c < edge / 2, `triangle ${t} is large`);
    }
    return [meshArea(mesh), sum(rim)];
  });
  assertNear(shapes[0][0], 30, 0.5);
  // A crack between two panels would lengthen the rim.
  for (const shape of shapes) assertNear(shape, shapes[0], 1e-6);
  assert.throws(() => monopoleOnCar(433), badInput(/100 MHz to 6 GHz/));
});

Deno.test("the car's two cases pass every check, with the box on its roof and the car on a floor", () =>
  inFolder(async (folder) => {
    for (const file of Object.values(await writeCarCase(folder, 433e6, 1, "glass"))) {
      const run = { onWarning: assert.fail }, model = await buildModel(await readCase(file, run), run);
      assert.deepEqual([model.frequency, model.ground], [433e6, { z: 0 }]);
      // The glass shares its rims with the body.
      assert.deepEqual([model.platform.mesh.partNames, rimSides(findEdges(model.platform.mesh)).length], [[
        "body",
        "glass",
      ], 0]);
    }
  }));
