import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import { rotateVector, rotateVectors } from "../../lib/geometry/motion.ts";
import { inCone } from "../../lib/pattern/region.ts";
import { selectPositions, selectReadings } from "../../lib/pattern/select.ts";
import { addNoise, compareFields, sphereGrid, transform } from "../../mod.ts";
import { dipole, dipoleField, probeReadings, relativeDifference } from "../support/dipoles.ts";
import { arrayProbe } from "../support/probes.ts";
import { planePoints, taperedArray } from "../support/scans.ts";
import { againstTruth, array, coveredShare, LAMBDA, planeOf, scene } from "./plane_scenes.ts";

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
      [scanOf(planePoints(21, 0.07, 0.3)), /too sparse/, 10],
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

Deno.test("readings that are missing, padded with zeros or out of place are counted in the estimate", async () => {
  const steered = array({ count: 6, steer: [30, 20] }), scan = planeOf(steered, { width: 16, distance: 2 });
  const place = (i) => [i % 33, Math.floor(i / 33)];
  const bowed = planePoints(33, LAMBDA / 2, 2 * LAMBDA);
  bowed.positions.forEach((x, at) => at % 3 === 0 && (bowed.positions[at + 2] += 0.05 * LAMBDA * Math.cos(15 * x)));
  const padded = { ...scan, values: scan.values.map((value, at) => place(at >> 2)[1] > 22 ? 0 : value) };
  for (
    const [flawed, cause] of [
      [selectPositions(scan, (i) => place(i)[1] !== 17 || place(i)[0] === 0), /missing/],
      [selectPositions(scan, (i) => Math.hypot(place(i)[0] - 24, place(i)[1] - 17) > 2.5), /missing/],
      [padded, /missing or zero/],
      [scanOf(bowed, steered), /off their rows/],
    ]
  ) {
    const { result: { estimate }, error } = await judged(flawed, { method: "planar" }, steered);
    assert(
      estimate.total > error / 2 && estimate.total < 8 * error,
      `${estimate.total}, ${error}`,
    );
    assert.match(estimate.advice, cause);
  }

  const [holed] = await transform(selectPositions(scan, (i) => Math.hypot(place(i)[0] - 18, place(i)[1] - 17) > 3));
  assert.match(holed.unseen.detail, /patch where the field is strong/);
});

Deno.test("a polarisation that was not measured could be as strong, unless it is stated to be zero", async () => {
  const both = scanOf(planePoints(33, 0.045, 0.3)), one = selectReadings(both, (i) => i % 2 === 0);
  const dead = { ...both, values: both.values.map((value, at) => at % 4 < 2 ? value : 0) };
  const begun = selectReadings(both, (i) => i % 2 === 0 || i < 200);
  for (const scan of [one, dead, begun]) {
    const [{ unseen, estimate }] = await transform(scan);
    assert(unseen.polarisation && estimate.verdict === "measure-more" && estimate.total > 0.7);
    assert.match(estimate.advice, /option `unmeasured`/);
  }

  // A magnetic dipole along y has no Ey.
  const slots = ARRAY.map((own) => ({ ...own, kind: "magnetic", direction: [0, 1, 0] }));
  for (const scan of [scanOf(WIDE, slots), selectReadings(scanOf(WIDE, slots), (i) => i % 2 === 0)]) {
    const { result, error } = await judged(scan, { unmeasured: "zero" }, slots), [unstated] = await transform(scan);
    assert(!result.unseen && result.estimate.verdict === "enough" && error < 0.01, `${error}`);
    assert.deepEqual(await unstated.errorsAt(sphereGrid(30)), await result.errorsAt(sphereGrid(30)));
  }
});

Deno.test("a beam that may be an alias is withheld, and side lobes that may be are bounded", async () => {
  for (const [step, theta] of [[1, 54], [1, 0], [0.8, 50], [0.65, 60]]) {
    const antenna = array({ count: 8, steer: [theta, 0] });
    const [{ unseen, estimate }] = await transform(planeOf(antenna, { width: 24, step, distance: 3 }));
    assert.match(unseen.detail, /too sparse/);
    assert(estimate.total > 0.5, `${estimate.total}`);
  }

  // A second beam at 60°, 12 dB down, shows at −34°.
  const weak = array({ count: 8, steer: [60, 90] }).map((own) => ({
    ...own,
    amplitude: own.amplitude.map((x) => x / 4),
  }));
  const broadside = array({ count: 8 }), plane = { width: 21, step: 0.7, distance: 3 };
  const [two] = await transform(planeOf([...broadside, ...weak], plane), { minimumRadius: 2.5 * LAMBDA });
  const { error, covered } = await againstTruth(two, [...broadside, ...weak]);
  assert(
    error > 0.15 && two.estimate.total > error / 2 && covered > 0.95,
    `${two.estimate.total}, ${error}, ${covered}`,
  );

  const scan = planeOf(broadside, { ...plane, step: 0.6 });
  const [[open], [stated]] = [await transform(scan), await transform(scan, { unmeasured: "zero" })];
  assert(!open.unseen && stated.estimate.verdict === "enough" && stated.estimate.total < open.estimate.total);
  assert((await againstTruth(stated, broadside)).error < 2 * stated.estimate.total);
});

Deno.test("a beam that leaves the valid cone or misses the plane is not taken for something else", async () => {
  for (
    const [antenna, plane, reason] of [
      [{ count: 8, steer: [50, 0] }, { width: 12, distance: 4 }, /outside the valid cone/],
      [{ count: 8, taper: 0, steer: [45, 30] }, { width: 8, distance: 6 }, /outside the valid cone|miss the plane/],
      [{ count: 8, taper: 0, steer: [65, 0] }, { width: 8, distance: 10 }, /outside the valid cone|miss the plane/],
    ]
  ) {
    const [{ unseen, estimate }] = await transform(planeOf(array(antenna), plane));
    assert.match(unseen.detail, reason);
    assert(estimate.verdict === "measure-more" && estimate.advice.includes(unseen.detail));
  }
  const [within] = await transform(planeOf(array({ count: 8, steer: [40, 0] }), { width: 20, distance: 3 }));
  assert.equal(within.unseen, undefined);
});

Deno.test("the valid cone is that of the antenna's own distance, wherever the origin is", async () => {
  const scan = planeOf(array({ count: 6 }), { width: 14, distance: 6 }), [{ valid }] = await transform(scan);
  for (const height of [0, 1, -2]) {
    const moved = { ...scan, positions: scan.positions.map((x, at) => at % 3 === 2 ? height * LAMBDA : x) };
    for (const options of [{}, { minimumRadius: LAMBDA }]) {
      const { result, warnings } = await judged(moved, options);
      assert(Math.abs(result.valid.halfAngle - valid.halfAngle) < 3, `${result.valid.halfAngle}, ${valid.halfAngle}`);
      assert.equal(/taken to be 0\.[56]\d m behind/.test(warnings), height <= 0);
    }
  }
  await assert.rejects(transform(scanOf(sphereGrid(30, 1)), { method: "planar" }), /not in even rows/);
});

Deno.test("evanescent waves are carried away from the antenna, and back as far as the noise allows", async () => {
  const pair = [
    dipole("electric", [0.005, 0, 0], [1, 0.3, 0]),
    dipole("electric", [-0.006, 0, 0], [0, 1, 0.5], [0, 1]),
  ];
  const loop = [dipole("magnetic", [0, 0, 0], [0, 0.3, 1])];
  for (
    const [antenna, plane, height, most] of [
      [pair, { width: 1.28, step: 0.04, distance: 0.08 }, 0.16, 0.01],
      [pair, { width: 1.28, step: 0.04, distance: 0.16, noiseDb: 50 }, 0.12, 0.02],
      [loop, { width: 0.021, step: 0.0015, distance: 0.003 }, 0.005, 0.03],
      [array({ count: 4 }), { width: 6, step: 0.2, distance: 0.4, noiseDb: 60 }, 0.8, 0.002],
      // The elements' own fields never reached this plane, so only the draws can be right.
      [array({ count: 4 }), { width: 12, distance: 3 }, 0.2, 1],
    ]
  ) {
    const [result] = await transform(planeOf(antenna, plane));
    const points = planePoints(9, LAMBDA * Math.min(plane.width, 6) / 24, LAMBDA * height);
    const truth = scanOf(points, antenna).values, { values } = await result.fieldAt(points);
    const error = relativeDifference(values, truth),
      covered = coveredShare(values, truth, await result.errorsAt(points), 4);
    assert(result.method === "planar" && error < most && covered > 0.9, `${height}: ${error}, ${covered}`);
  }
});

Deno.test("over many antennas and planes, the estimate and the draws are honest", async () => {
  const coverage = [], ratios = [];
  for (let seed = 0; seed < 64; seed++) {
    const sound = seed % 8 === 0, { antenna, plane } = scene(seed, sound), dipoles = array(antenna);
    const [result] = await transform(planeOf(dipoles, plane)), { total, verdict } = result.estimate;
    assert(!result.conjugated && (!sound || verdict === "enough"), `scene ${seed}`);
    if (result.unseen) continue;

    const { error, covered } = await againstTruth(result, dipoles);
    assert(error < 2 * total, `scene ${seed}: ${total} for ${error}`);
    coverage.push(covered);
    if (sound) ratios.push(total / error);
  }
  const mean = coverage.reduce((a, b) => a + b) / coverage.length;
  assert(coverage.length > 32 && mean > 0.94 && Math.max(...ratios) < 2, `${coverage.length}, ${mean}, ${ratios}`);
});
