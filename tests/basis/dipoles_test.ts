import assert from "node:assert/strict";
import { radiate, respondToDipoles } from "../../lib/basis/response.ts";
import { ETA } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { vectorAt } from "../../lib/common/vector.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { dipole, dipoleField, probeReadings, relativeDifference } from "../support/dipoles.ts";
import { withImageDipoles } from "../support/floor.ts";

const frequency = 1.2e9, positions = Float64Array.of(0.1, 0.2, 0, -0.05, 0, 0.13);
const moments = Matrix.gaussian(12, 1, seededRandom(1));
const dipoles = Array.from({ length: 12 }, (_, column) => {
  const magnetic = column % 6 > 2, amplitude = moments.get(column, 0).map((part) => magnetic ? ETA * part : part);
  const site = vectorAt(positions, Math.floor(column / 6));
  return dipole(magnetic ? "magnetic" : "electric", site, [0, 0, 0].with(column % 3, 1), amplitude);
});
const probe = [
  dipole("electric", [0.01, 0, 0.03], [1, 0, 1], [1, 1]),
  dipole("electric", [0.01, 0, 0.03], [0, 1, 0], [0, 2]),
  dipole("magnetic", [0, 0.02, 0], [0, 1, 0], [ETA, 0]),
];

for (const ground of [undefined, { z: -0.07 }]) {
  Deno.test(`free dipoles read and radiate as their closed form${ground ? ", over a floor" : ""}`, async () => {
    const model = { frequency, ground, boxes: [] }, sources = ground ? withImageDipoles(dipoles, ground.z) : dipoles;
    const current = { dipoles: { positions, moments: Float64Array.from(moments.data) } };
    for (const [points, options] of [[sphereGrid(20), {}], [sphereGrid(20, 0.4), {}], [sphereGrid(30, 1), { probe }]]) {
      const { values } = (options.probe ? probeReadings : dipoleField)(sources, frequency, points, probe);
      const columns = await respondToDipoles(model, positions, points, options);
      assert.ok(relativeDifference((await multiply(columns, moments)).data, values) < 1e-6);
      assert.ok(relativeDifference(await radiate({ model }, current, points, options), values) < 1e-5);
    }
  });
}
