import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import { addNoise, compareFields, sphereGrid, sphericalPoints, transform } from "../../mod.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { randomDipoles } from "../support/radiators.ts";
import { withChannels, withDrift, withEcho } from "../support/range_faults.ts";
import { planePoints } from "../support/scans.ts";

const SOURCES = randomDipoles(3, 0.04, 1), field = (points) => dipoleField(SOURCES, 3e9, points);
const CLEAN = field(sphereGrid(10, 1)), TRUTH = field(sphereGrid(6));
const RMS = Math.sqrt(2 * CLEAN.values.reduce((sum, value) => sum + value * value, 0) / CLEAN.values.length);

async function tried(scan, options, snr = 60) {
  const [result] = await transform(addNoise(scan, snr, 1), options);
  return { ...result, error: compareFields(await result.fieldAt(TRUTH), TRUTH, { relative: true }).total };
}

const FAULTY = {
  drift: withDrift(CLEAN),
  channels: withChannels(CLEAN),
  echo: await withEcho(CLEAN, (angles) => field(sphericalPoints(angles, 1))),
  leakage: { ...CLEAN, values: CLEAN.values.map((value, at) => value + RMS * [0.02, -0.01, 0.005, 0.02][at % 4]) },
};

for (const [name, scan] of Object.entries(FAULTY)) {
  Deno.test(`a sphere's rings show its ${name}, which is removed, or else counted`, async () => {
    const [mended, left] = [await tried(scan), await tried(scan, { correct: "none" })];
    assert.deepEqual([Object.keys(mended.corrections), left.corrections], [[name], {}]);
    assert(mended.error < left.error / 3, `${mended.error} from ${left.error}`);
    assert.match(left.estimate.advice, /not counting a strong echo.*which was not removed/);
    for (const { estimate: { total }, error } of [mended, left]) {
      assert(total > error / 2 && total < 3 * error, `${total} for ${error}`);
    }
  });
}

Deno.test("faults that come together are each found, at their sizes", async () => {
  const { corrections, error } = await tried(withChannels(FAULTY.echo));
  close(corrections.channels.gainDb, 0.5, 0.05);
  close(corrections.channels.phaseDeg, 4, 0.3);
  close(corrections.echo.turnDeg, 51, 1);
  assert(error < 0.01, `${error}`);
});

Deno.test("a positioner's errors are named, and weigh less", async () => {
  const { normal } = seededRandom(5), angles = CLEAN.angles.map((angle) => angle + 0.2 * normal());
  const radii = new Float64Array(angles.length / 2).map(() => 1 + 0.001 * normal());
  const scan = { ...CLEAN, values: field(sphericalPoints(angles, radii)).values };
  const [mended, left] = [await tried(scan), await tried(scan, { correct: "none" })];
  assert.deepEqual(Object.keys(mended.corrections), ["positions"]);
  close(mended.corrections.positions.radiusM, 0.001, 0.0002);
  assert(mended.error < 0.9 * left.error, `${mended.error} from ${left.error}`);
  assert(mended.estimate.total > mended.error / 2 && mended.estimate.total < 3 * mended.error);
});

Deno.test("a sound scan is not corrected, and what cannot be corrected is refused", async () => {
  for (const snr of [30, 60, 200]) assert.deepEqual((await tried(CLEAN, {}, snr)).corrections, {});
  await assert.rejects(transform(CLEAN, { correct: ["pose"] }), /has no model/);
  await assert.rejects(transform(field(planePoints(21, 0.045, 0.2)), { correct: ["drift"] }), /cannot correct "drift"/);
});

Deno.test("unequal channels of a symmetric antenna are not taken for its echo from the far side", async () => {
  const scan = dipoleField([dipole("electric", [0.004, 0, 0], [1, 0, 0])], 3e9, sphereGrid(10, 1));
  const [{ corrections }] = await transform(addNoise(withChannels(scan, 0.42, 0), 60, 1));
  assert.deepEqual(Object.keys(corrections), ["channels"]);
});

/** Eight upright dipoles on a circle of this radius, whose phase goes round so many `turns`. */
function ring(radius, turns) {
  const sources = Array.from({ length: 8 }, (_, i) => {
    const angle = i * Math.PI / 4, position = [radius * Math.cos(angle), radius * Math.sin(angle), 0];
    return dipole("electric", position, [0, 0, 1], [Math.cos(turns * angle), Math.sin(turns * angle)]);
  });
  return (points) => dipoleField(sources, 3e9, points);
}

async function estimateAndError(scan, truthAt) {
  const [result] = await transform(addNoise(scan, 60, 1)), truth = truthAt(sphereGrid(6));
  return [result.estimate, compareFields(await result.fieldAt(truth), truth, { relative: true }).total];
}

Deno.test("an echo that looks just as unequal channels do counts in the estimate", async () => {
  const at = ring(0.05, 1);
  const scan = await withEcho(at(sphereGrid(10, 1)), (angles) => at(sphericalPoints(angles, 1)));
  const [{ total, advice }, error] = await estimateAndError(scan, at);
  assert(error > 0.02 && total > error / 2, `${total} for ${error}`);
  assert.match(advice, /cannot tell a second channel .* from an echo/);
});

Deno.test("unequal channels that nulls at the poles hide count in the estimate", async () => {
  const at = ring(0.18, 0);
  const [{ total }, error] = await estimateAndError(withChannels(at(sphereGrid(7.5, 0.6)), 0.2, 1), at);
  assert(error > 0.003 && total > error / 2, `${total} for ${error}`);
});
