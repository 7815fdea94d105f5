import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import { rotateVector, rotateVectors } from "../../lib/geometry/motion.ts";
import { inCone } from "../../lib/pattern/region.ts";
import { selectPositions } from "../../lib/pattern/select.ts";
import { addNoise, compareFields, sphereGrid, transform } from "../../mod.ts";
import { dipoleField, probeReadings, relativeDifference } from "../support/dipoles.ts";
import { arrayProbe } from "../support/probes.ts";
import { planePoints, taperedArray } from "../support/scans.ts";

const FREQUENCY = 3e9, ARRAY = taperedArray(6, 0.05, 0.5), DIRECTIONS = sphereGrid([3, 9]);
const WIDE = planePoints(41, 0.045, 0.3);
const scanOf = (points, antenna = ARRAY) => dipoleField(antenna, FREQUENCY, points);

/** The result, its true error in its valid cone, and its warnings. */
async function judged(scan, options = {}, antenna = ARRAY) {
  const warnings = [], [result] = await transform(scan, { ...options, onWarning: (text) => warnings.push(text) });
  const { angles } = DIRECTIONS;
  const truth = scanOf(
    selectPositions(DIRECTIONS, (i) => inCone(result.valid, angles[2 * i], angles[2 * i + 1])),
    antenna,
  );
  return { result, error: compareFields(await result.fieldAt(truth), truth).total, warnings: warnings.join("\n") };
}

Deno.test("a plane gives the closed-form far field in its valid cone, and none behind it", async () => {
  const { result, error, warnings } = await judged(scanOf(WIDE));
  assert.deepEqual([result.method, result.estimate.verdict, warnings], ["planar", "enough", ""]);
  assert(error < 0.005, `${error}`);
  const { values, angles } = await result.fieldAt(DIRECTIONS);
  assert(values.every((value, at) => angles[2 * (at >> 2)] <= 90 || value === 0));

  // tan θ = (L − D)/2d.
  const { result: { valid } } = await judged(scanOf(WIDE), { minimumRadius: 0.6 });
  assert(Math.abs(valid.halfAngle - 45) < 1e-9);
});

Deno.test("a plane gives the near field on other planes, nearer and farther, and off any plane", async () => {
  const [result] = await transform(scanOf(WIDE)), random = seededRandom(1), axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const scattered = planePoints(4, 0.1, 0.5, axes);
  scattered.positions = scattered.positions.map((x) => x + 0.1 * random.uniform());
  for (const points of [planePoints(25, 0.03, 0.2, axes), planePoints(5, 0.3, 4, axes), scattered]) {
    const error = relativeDifference((await result.fieldAt(points)).values, scanOf(points).values);
    assert(error < 0.005, `${error}`);
  }
  await assert.rejects(result.fieldAt(planePoints(4, 0.1, -0.2)), /behind the antenna/);
});

Deno.test("a plane may be tilted, shuffled, and a little out of true", async () => {
  const motion = { rotation: [70, 20, 33], offset: [0, 0, 0] }, random = seededRandom(2);
  const antenna = ARRAY.map((one) => ({
    ...one,
    position: rotateVector(motion, one.position),
    direction: rotateVector(motion, one.direction),
  }));
  const { positions, polarisations, boresights: _boresights, ...rest } = WIDE;
  const tilted = {
    ...rest,
    positions: rotateVectors(motion, positions.map((x) => x + 2e-4 * (random.uniform() - 0.5))),
    polarisations: rotateVectors(motion, polarisations),
  };
  const shuffled = selectPositions(tilted, Array.from({ length: 41 * 41 }, (_, i) => 100 * i % (41 * 41)));
  const { result, error } = await judged(scanOf(shuffled, antenna), {}, antenna);
  assert(error < 0.01 && relativeDifference(result.valid.axis, rotateVector(motion, [0, 0, 1])) < 1e-3, `${error}`);
});

Deno.test("a plane is corrected for its probe", async () => {
  const probe = arrayProbe(0.05, 0.04), scan = probeReadings(ARRAY, FREQUENCY, planePoints(33, 0.045, 0.3), probe);
  assert((await judged({ ports: [scan], probe })).error < 0.01);
  assert((await judged(scan)).error > 0.05);
});

Deno.test("a plane's estimate is honest, and names the cause", async () => {
  for (
    const [scan, cause, mostOver] of [
      [scanOf(planePoints(21, 0.045, 0.3)), /edges/, 3],
      [scanOf(planePoints(31, 0.045, 0.8)), /edges/, 3],
      [addNoise(scanOf(WIDE), 30, 1), /noise/, 1.5],
      [selectPositions(scanOf(WIDE), (i) => i % 53 !== 45), /missing/, 3],
      [scanOf(planePoints(15, 0.1, 0.3)), /too sparse/, 10],
    ]
  ) {
    const { result: { estimate }, error } = await judged(scan);
    assert(estimate.total > error / 2 && estimate.total < mostOver * error, `${estimate.total} for ${error}`);
    assert.match(estimate.advice, cause);
  }
  const { result: { estimate } } = await judged(scanOf(WIDE), { region: { theta: [60, 120] } });
  assert(estimate.total > 0.7);
  assert.match(estimate.advice, /beyond the valid cone/);
});

Deno.test("what a plane lacks is warned of", async () => {
  assert.match((await judged(scanOf(planePoints(15, 0.07, 0.3)))).warnings, /too sparse.*0\.70 wavelengths/);
  assert.match((await judged(scanOf(planePoints(15, 0.045, 0.3, [[1, 0, 0]])))).warnings, /one polarisation/);
  const scan = scanOf(planePoints(15, 0.045, 0.3));
  const atZero = { ...scan, positions: scan.positions.map((x, at) => at % 3 === 2 ? 0 : x) };
  assert.match((await judged(atZero)).warnings, /distance is unknown/);
  await assert.rejects(transform(scanOf(sphereGrid(30, 1)), { method: "planar" }), /not in even rows/);
});
