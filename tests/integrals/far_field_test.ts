import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { dipoleFamily } from "../../lib/integrals/family.ts";
import { openIntegrator } from "../../lib/integrals/open.ts";
import { receive } from "../../lib/integrals/radiation.ts";
import { receiverFamily } from "../../lib/integrals/receivers.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { selectPositions } from "../../lib/pattern/select.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";

const wavelength = 0.25, k = 2 * Math.PI / wavelength, frequency = SPEED_OF_LIGHT / wavelength;

/** Dipoles of both kinds along a bent tube 9 λ long, clear of the origin. */
function tube(count) {
  const { uniform } = seededRandom(1), any = () => uniform() - 0.5;
  return Array.from({ length: count }, (_, i) => {
    const along = 9 * i / count - 3, place = [along + any(), 1 + any(), Math.sin(along) + any()];
    const size = i % 2 ? 377 : 1;
    return dipole(i % 2 ? "magnetic" : "electric", place.map((x) => x * wavelength), [any(), any(), any()], [
      size * any(),
      size * any(),
    ]);
  });
}

for (const backend of ["webgpu", "cpu"]) {
  Deno.test(`${backend}: many sources in many directions go by patches, and give the closed form`, async () => {
    using integrator = await openIntegrator({ backend });
    let pairs = 0;
    const counting = {
      radiate(radiation, watch) {
        pairs += radiation.sources.positions.length * radiation.targets.length / 9;
        return integrator.radiate(radiation, watch);
      },
    };
    const sources = tube(30_000), currents = [{ family: dipoleFamily(sources), coefficients: Float64Array.of(1, 0) }];
    for (const points of [sphereGrid(2), evenDirections(12_000)]) {
      pairs = 0;
      const count = points.positions.length / 3;
      const values = await receive({ integrator: counting, wavenumber: k }, receiverFamily(points, k), currents);
      assert.ok(pairs < 0.2 * count * sources.length, `${pairs} pairs`);

      const some = Array.from({ length: 20 }, (_, i) => Math.round(i * (count - 1) / 19));
      const error = relativeDifference(
        selectPositions({ ...points, values }, some).values,
        dipoleField(sources, frequency, selectPositions(points, some)).values,
      );
      assert.ok(error < (backend === "cpu" ? 2e-6 : 1e-5), `off by ${error}`);
    }
  });
}
