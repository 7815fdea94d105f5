import assert from "node:assert/strict";
import { readerOf, respond } from "../../lib/basis/response.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import { type Basis, buildModel, sphericalPoints } from "../../mod.ts";

Deno.test("skeletons read any currents as all their functions do: far away, near by, and within a wavelength", async () => {
  const model = await buildModel({
    frequencies: [SPEED_OF_LIGHT],
    platform: { mesh: plateMesh(3, 3, 0.09), remesh: false },
    boxes: [{ center: [0, 0, 0.3], size: [0.4, 0.4, 0.4] }],
    sources: [],
    scan: {},
  });
  const random = seededRandom(1), platformCurrents = Matrix.gaussian(model.platform!.rwg.count, 4, random);
  const basis = { model, platformCurrents } as Basis;
  const box = Matrix.gaussian(2 * model.boxes[0].rwg.count, 3, random), platform = Matrix.gaussian(4, 3, random);
  const read = await readerOf(basis, { box, platform }, {});

  const overhead = Float64Array.of(0, 0, 10, 40, 20, 200);
  const places = [evenDirections(30), ...[4, 1.8, 1.4, 0.6].map((radius) => sphericalPoints(overhead, radius))];
  for (const points of places) {
    const { direct, scattered } = await respond(basis, points);
    const exact = (await multiply(direct, box)).add(await multiply(scattered, platform));
    const error = (await read(points, {})).add(exact, -1).norm() / exact.norm();
    assert.ok(error < 5e-4, `${error}`);
  }
});
