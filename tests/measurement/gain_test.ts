import assert from "node:assert/strict";
import { ETA } from "../../lib/common/constants.ts";
import { calibrateGain, realisedGain } from "../../lib/measurement/gain.ts";
import type { Points } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { dipole, dipoleField, probeReadings } from "../support/dipoles.ts";
import { arrayProbe } from "../support/probes.ts";

const FREQUENCY = 3e9, DIPOLE_DBI = 10 * Math.log10(1.5);
const STANDARD = [dipole("electric", [0.02, 0, -0.03], [1, 0, 1])];

/** A Huygens source, of directivity 3, that radiates half of the standard's power. */
const ANTENNA = dipoleField(
  [dipole("electric", [0, 0, 0], [1, 0, 0], [0.5, 0]), dipole("magnetic", [0, 0, 0], [0, 1, 0], [ETA / 2, 0])],
  FREQUENCY,
  sphereGrid(5),
);

Deno.test("substitution gives gain and efficiency, through a probe and through noise", async () => {
  const points = sphereGrid(10, 0.4), probe = arrayProbe(0.05, 0.05), scan = dipoleField(STANDARD, FREQUENCY, points);
  for (
    const [calibration, tolerance] of [
      [await calibrateGain(scan, DIPOLE_DBI), 1e-4],
      [await calibrateGain(probeReadings(STANDARD, FREQUENCY, points, probe), DIPOLE_DBI, { probe }), 1e-4],
      [await calibrateGain(addNoise(scan, 40, 1), DIPOLE_DBI), 0.05],
    ] as const
  ) {
    const { gainDbi, efficiency } = realisedGain(ANTENNA, calibration);
    assert(Math.abs(gainDbi - DIPOLE_DBI) < tolerance && Math.abs(efficiency - 0.5) < tolerance / 5);
  }
  await assert.rejects(calibrateGain({ ...scan, zone: "unstated" }, 2), /no radius/);
});

Deno.test("ripple biases a standard's peak, but not its power", async () => {
  const echo = dipole("electric", [-0.08, 0.09, 0], [1, 0, 1], [0.06, 0]);
  const scan = dipoleField([...STANDARD, echo], FREQUENCY, sphereGrid(10, 0.4));
  const errorWith = async (rating) => realisedGain(ANTENNA, await calibrateGain(scan, rating)).gainDbi - DIPOLE_DBI;
  assert(await errorWith(DIPOLE_DBI) < -0.45);
  assert(Math.abs(await errorWith({ gainDbi: DIPOLE_DBI, efficiency: 1 })) < 0.12);

  const warnings = [];
  await calibrateGain(scan, { gainDbi: 15, efficiency: 0.9 }, { onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /certificate is this antenna's/);
});

Deno.test("a planar scan of a directive standard calibrates as its far field does", async () => {
  const taper = [1, 6, 15, 20, 15, 6, 1];
  const horn = taper.flatMap((a, i) =>
    taper.map((b, j) => dipole("electric", [0.05 * (i - 3), 0.05 * (j - 3), 0], [1, 0, 0], [a * b, 0]))
  );
  const cells = Array.from(
    { length: 41 * 41 },
    (_, i) => [0.04 * (i % 41 - 20), 0.04 * (Math.floor(i / 41) - 20), 0.3],
  );
  const plane: Points = {
    zone: "near",
    positions: Float64Array.from(cells.flat()),
    positionOf: Uint32Array.from(cells.keys()),
    polarisations: Float64Array.from(cells.flatMap(() => [1, 0, 0])),
  };
  await assert.rejects(calibrateGain(dipoleField(horn, FREQUENCY, plane), { efficiency: 1 }), /Give its gain/);
  const calibration = await calibrateGain(dipoleField(horn, FREQUENCY, plane), { gainDbi: 15, efficiency: 0.5 });
  assert(Math.abs(realisedGain(dipoleField(horn, FREQUENCY, sphereGrid(30)), calibration).gainDbi - 15) < 0.01);
});

Deno.test("a calibration's interval holds the certificate's, and the error of a noisy, coarse or cut-off scan", async () => {
  const scanOf = (step, sources = STANDARD) => dipoleField(sources, FREQUENCY, sphereGrid(step, 0.4));
  const whole = await calibrateGain(scanOf(10), DIPOLE_DBI);
  assert(whole.uncertaintyDb < 0.001);
  const stated = await calibrateGain(scanOf(10), { gainDbi: DIPOLE_DBI, uncertaintyDb: 0.5 });
  assert(Math.abs(stated.uncertaintyDb - 0.5) < 0.001);

  for (const rating of [{ gainDbi: DIPOLE_DBI }, { efficiency: 1 }]) {
    let held = 0;
    for (let seed = 1; seed <= 20; seed++) {
      const { scale, uncertaintyDb } = await calibrateGain(addNoise(scanOf(10), 30, seed), rating);
      assert(uncertaintyDb < 0.3);
      held += Number(Math.abs(10 * Math.log10(scale / whole.scale)) < uncertaintyDb);
    }
    assert(held >= 18, `${held} of 20`);

    for (
      const [scan, options, widest] of [
        [scanOf(36), {}, 6],
        [addNoise(scanOf(10), 50, 1), { thetaMax: 160 }, 0.6],
        [addNoise(scanOf(10), 50, 1), { thetaMax: 100 }, 8],
      ] as const
    ) {
      const { scale, uncertaintyDb } = await calibrateGain(scan, rating, options);
      const error = Math.abs(10 * Math.log10(scale / whole.scale));
      assert(error < uncertaintyDb && uncertaintyDb < widest, `${error} dB, within ${uncertaintyDb} dB`);
    }
  }
});

Deno.test("a standard's levels alone calibrate within the uncertainty of their nearness", async () => {
  const scan = dipoleField(STANDARD, FREQUENCY, sphereGrid(10, 1.5));
  const values = scan.values.map((re, at) => at % 2 ? 0 : Math.hypot(re, scan.values[at + 1]));
  const levels = { ...scan, values, phaseGroups: Float64Array.from(scan.positionOf.keys()) };
  const calibration = await calibrateGain(levels, { efficiency: 1 });
  assert(Math.abs(realisedGain(ANTENNA, calibration).gainDbi - DIPOLE_DBI) < 0.01);
});
