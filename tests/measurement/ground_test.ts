import assert from "node:assert/strict";
import { ETA, wavenumber } from "../../lib/common/constants.ts";
import { aboveGround } from "../../lib/pattern/ground.ts";
import { withMirrorImage } from "../../lib/pattern/mirror.ts";
import { calibrateGain, sphereGrid } from "../../mod.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { withImageDipoles } from "../support/floor.ts";
import { assertNear } from "../support/meshes.ts";

const frequency = 3e9;
const over = (sources, ground, points) =>
  dipoleField(withImageDipoles(sources, ground.z), frequency, aboveGround(points, ground));

Deno.test("a field over a floor continues under it as that of the images", () => {
  const sources = [
    dipole("electric", [0.02, 0, 0.05], [1, 2, 3]),
    dipole("magnetic", [0, 0.03, 0.04], [1, 0, 1], [0, 300]),
  ];
  for (const ground of [{ z: 0 }, { z: -0.03 }]) {
    for (const radius of [undefined, 0.5]) {
      const whole = withMirrorImage(over(sources, ground, sphereGrid(30, radius)), ground);
      assert.equal(whole.positions.length / 3, radius && ground.z ? 96 : 84);
      const { values } = dipoleField(withImageDipoles(sources, ground.z), frequency, whole);
      assert.ok(relativeDifference(whole.values, values) < 1e-12);
    }
  }
});

Deno.test("a monopole on the floor calibrates the range by its gain or its efficiency, as a dipole in free space does", async () => {
  // A moment of 1 A·m and its image have |F| = 2·kη/4π at the horizon, and a directivity of 3.
  const peak = (wavenumber(frequency) * ETA / (2 * Math.PI)) ** 2;
  for (const ground of [{ z: 0 }, { z: -0.02 }]) {
    const scan = over([dipole("electric", [0.01, 0, ground.z], [0, 0, 1])], ground, sphereGrid(10, 0.5));
    for (const rating of [10 * Math.log10(3), { efficiency: 1 }]) {
      assertNear((await calibrateGain(scan, rating, { ground, onWarning: assert.fail })).scale * peak, 3, 0.01);
    }
  }
  const free = dipoleField([dipole("electric", [0, 0, 0], [0, 0, 1], [2, 0])], frequency, sphereGrid(10, 0.5));
  assertNear((await calibrateGain(free, { efficiency: 1 }, { ground: { z: 0 } })).scale * peak, 1.5, 0.005);
});
