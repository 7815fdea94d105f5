import assert from "node:assert/strict";
import { ETA, wavelength } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import { powerShareBeyond } from "../../lib/pattern/directivity.ts";
import { type Field, sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { selectPositions } from "../../lib/pattern/select.ts";
import { emptyModes, modesField, powerByDegree } from "../../lib/waves/modes.ts";
import { setTicraCoefficient, ticraCoefficient } from "../../lib/waves/ticra.ts";
import { type SphericalWaveOptions, sphericalWaves } from "../../lib/waves/transform.ts";
import { dipole, dipoleField, probeReadings, relativeDifference } from "../support/dipoles.ts";

const FREQUENCY = 3e9;
const ANTENNA = [
  dipole("electric", [0.05, -0.03, 0.04], [1, 2, 3], [1, 0.5]),
  dipole("magnetic", [-0.04, 0.02, -0.05], [0, 1, -1], [-100, 300]),
];
const PROBE = [
  dipole("electric", [0, 0, 0], [1, 0, 0], [0.5, 0]),
  dipole("magnetic", [0.01, 0.02, -0.01], [0, 1, 0.2], [0.4 * ETA, 30]),
  dipole("electric", [-0.02, 0, -0.025], [1, 0.3, 0], [0, 0.3]),
];
const TRUTH = dipoleField(ANTENNA, FREQUENCY, sphereGrid(10));

async function farError(scan: Field, options: SphericalWaveOptions): Promise<number> {
  return compareFields(modesField(await sphericalWaves(scan, options), TRUTH), TRUTH).total;
}

async function warnings(scan: Field, options: SphericalWaveOptions): Promise<string> {
  const said: string[] = [];
  await sphericalWaves(scan, { ...options, onWarning: (message) => said.push(message) });
  return said.join("\n");
}

function randomAngles(count: number): Float64Array {
  const { uniform } = seededRandom(3);
  return new Float64Array(2 * count).map((_, at) =>
    at % 2 ? 360 * uniform() : Math.acos(2 * uniform() - 1) * 180 / Math.PI
  );
}

Deno.test("a regular scan gives the closed-form far field, and the near field in any polarisation", async () => {
  for (const steps of [[7.5, 7.5], [180 / 23, 360 / 47]] as const) {
    const scan = dipoleField(ANTENNA, FREQUENCY, sphereGrid(steps, 0.4));
    assert(await farError(scan, {}) < 1e-9);
    const points = sphericalPoints(randomAngles(20), 0.3);
    points.polarisations = points.polarisations.map((_, at) => [0.6, 0, 0.8, 0, 1, 0][at % 6]);
    const near = modesField(await sphericalWaves(scan, { minimumRadius: 0.1 }), points);
    assert(relativeDifference(near.values, dipoleField(ANTENNA, FREQUENCY, points).values) < 1e-6);
  }
});

Deno.test("band-limited data at the Nyquist step is recovered exactly", async () => {
  const random = seededRandom(1), modes = { ...emptyModes(35), frequency: FREQUENCY };
  modes.coefficients = modes.coefficients.map(() => random.normal());
  const found = await sphericalWaves(modesField(modes, sphereGrid(5, 1)));
  assert(relativeDifference(found.coefficients, modes.coefficients) < 1e-11);
});

Deno.test("a dipole 58 wavelengths from the origin needs degree 400, and gets it right", async () => {
  const source = [dipole("electric", [4, 3, 2.9], [1, 0, 1])], directions = sphericalPoints(randomAngles(12));
  const modes = await sphericalWaves(dipoleField(source, FREQUENCY, sphereGrid(180 / 405, 9)), { degree: 400 });
  assert(
    relativeDifference(modesField(modes, directions).values, dipoleField(source, FREQUENCY, directions).values) < 1e-5,
  );
});

Deno.test("degrees far beyond kr of the scan do not overflow", async () => {
  const source = [dipole("electric", [0, 0, 0], [0, 0, 1])];
  const modes = await sphericalWaves(dipoleField(source, FREQUENCY, sphereGrid([0.75, 45], 0.03)));
  const power = powerByDegree(modes).reduce((a, b) => a + b);
  assert(Math.abs(power / (ETA * Math.PI / 3 / wavelength(FREQUENCY) ** 2) - 1) < 1e-9);
});

Deno.test("irregular points at several radii are fitted by least squares", async () => {
  const radii = new Float64Array(700).map((_, i) => 0.4 + 0.1 * Math.sin(i));
  assert(
    await farError(dipoleField(ANTENNA, FREQUENCY, sphericalPoints(randomAngles(700), radii)), { degree: 12 }) < 1e-4,
  );
});

Deno.test("a lopsided probe is corrected for, on a grid and off one", async () => {
  const scan = probeReadings(ANTENNA, FREQUENCY, sphereGrid(10, 0.4), PROBE);
  assert(await farError(scan, { probe: PROBE }) < 1e-6);
  assert(await farError(scan, {}) > 0.05);
  const scattered = probeReadings(ANTENNA, FREQUENCY, sphericalPoints(randomAngles(400), 0.4), PROBE);
  assert(await farError(scattered, { probe: PROBE, degree: 10 }) < 2e-3);
});

Deno.test("a blocked cone is bridged without amplifying noise, and its padding is noticed", async () => {
  const scan = dipoleField(ANTENNA, FREQUENCY, sphereGrid(10, 0.4));
  assert(await farError(scan, { thetaMax: 150, degree: 12 }) < 2e-3);
  const modes = await sphericalWaves(addNoise(scan, 40, 1), { thetaMax: 130 });
  const measured = selectPositions(TRUTH, (i) => TRUTH.angles[2 * i] <= 110);
  assert(compareFields(modesField(modes, measured), measured).total < 0.01);
  // Zeros in the cone would lose all of its power.
  assert(compareFields(modesField(modes, TRUTH), TRUTH).total < Math.sqrt(powerShareBeyond(TRUTH, 130)) / 2);
  const padded = { ...scan, values: scan.values.map((value, at) => scan.angles[2 * (at >> 2)] > 150 ? 0 : value) };
  assert.match(await warnings(padded, {}), /beyond θ = 150°/);
  assert(await farError(padded, { degree: 12 }) < 2e-3);
});

Deno.test("a sparse scan or a low degree is warned of, and an ample one is not", async () => {
  const scan = (step: number): Field => dipoleField(ANTENNA, FREQUENCY, sphereGrid(step, 0.4));
  assert.match(await warnings(scan(30), { degree: 15 }), /too sparse for degree 15/);
  assert.match(await warnings(scan(30), {}), /too sparse for this antenna/);
  assert.match(await warnings(scan(10), { degree: 4 }), /degree is too low/);
  assert.match(await warnings(selectPositions(scan(30), (i) => i % 5 > 0), { degree: 9 }), /too sparse/);
  assert.equal(await warnings(scan(10), { minimumRadius: 0.08 }), "");
  await assert.rejects(sphericalWaves(scan(30), { minimumRadius: 0.5 }), /inside the minimum sphere/);
  await assert.rejects(sphericalWaves({ ...scan(30), frequency: undefined }), /option `frequency`/);
});

Deno.test("TICRA's coefficients carry 4π·Σ|q|² watts, and survive a round trip", async () => {
  const modes = await sphericalWaves(TRUTH), copy = emptyModes(modes.degree);
  let sum = 0;
  for (let n = 1; n <= modes.degree; n++) {
    for (let m = -n; m <= n; m++) {
      for (const s of [1, 2] as const) {
        sum += Math.hypot(...ticraCoefficient(modes, s, m, n)) ** 2;
        setTicraCoefficient(copy, s, m, n, ticraCoefficient(modes, s, m, n));
      }
    }
  }
  assert(Math.abs(4 * Math.PI * sum / powerByDegree(modes).reduce((a, b) => a + b) - 1) < 1e-12);
  assert(relativeDifference(copy.coefficients, modes.coefficients) < 1e-14);
});

Deno.test("a grid that lacks a point is as good as the whole, however high a degree is asked for", async () => {
  const scan = dipoleField(ANTENNA, FREQUENCY, sphereGrid(20, 0.4)), options = { minimumRadius: 0.1 };
  const whole = await farError(scan, options), lessOne = selectPositions(scan, (i) => i !== 77);
  assert(await farError(lessOne, options) < 1.5 * whole && whole < 0.01);
  assert.match(await warnings(lessOne, options), /too sparse for degree 17/);
});

Deno.test("points among the sources are refused, though no minimum radius was given", async () => {
  const modes = await sphericalWaves(dipoleField(ANTENNA, FREQUENCY, sphereGrid(10, 0.4)));
  for (const radius of [0.001, 0.05]) assert.throws(() => modesField(modes, sphereGrid(45, radius)), /minimum sphere/);
  const outside = dipoleField(ANTENNA, FREQUENCY, sphereGrid(45, 0.15));
  assert(relativeDifference(modesField(modes, outside).values, outside.values) < 1e-4);
});

Deno.test("a reading that is not a number is refused by its place", async () => {
  await assert.rejects(sphericalWaves({ ...TRUTH, values: TRUTH.values.with(9, NaN) }), /Reading 5 is not a finite/);
});

Deno.test("points that a script changes in place are read where they then are", async () => {
  const modes = await sphericalWaves(TRUTH), points = sphereGrid(30);
  modesField(modes, points);

  const turned = sphericalPoints(points.angles.map((angle, at) => at % 2 ? angle + 7 : 0.9 * angle));
  for (const key of ["angles", "positions", "polarisations"]) points[key].set(turned[key]);
  assert(relativeDifference(modesField(modes, points).values, dipoleField(ANTENNA, FREQUENCY, turned).values) < 1e-4);
});
