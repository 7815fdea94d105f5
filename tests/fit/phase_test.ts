import assert from "node:assert/strict";
import { analyse } from "../../lib/analysis/analyse.ts";
import { buildBasis } from "../../lib/basis/build.ts";
import { simulate } from "../../lib/basis/simulate.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { reconstructBand } from "../../lib/fit/band/reconstruct.ts";
import { conjugate } from "../../lib/fit/convention.ts";
import { fitJson } from "../../lib/fit/json.ts";
import { reconstruct } from "../../lib/fit/reconstruct.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import { sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { aboveGround } from "../../lib/pattern/ground.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { antennaOf } from "../../lib/source/separate.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { badInput } from "../support/meshes.ts";
import { withChannels, withDrift, withoutPhase } from "../support/range_faults.ts";
import { alone, FREQUENCY, ON_PLATE, onPlate, RADIUS } from "../support/small_antenna.ts";

const antenna = await onPlate(), { basis } = antenna, truth = await antenna.fieldAt(sphereGrid(12));
const even = (count, radius = RADIUS) => sphericalPoints(evenDirections(count).angles, radius);
const scan = addNoise(await antenna.fieldAt(even(160)), 45, 1);
const magnitudes = (field) => ({ ...withoutPhase(field), phaseGroups: undefined });

/** The complex field, less one factor, is within `limit`, and within twice its estimate. */
async function assertRetrieved(fit, limit, exact = truth) {
  const { total } = compareFields(await fit.fieldAt(exact), exact, { relative: true });
  assert.equal(fit.phase, "retrieved");
  assert.ok(total < limit && total < 2 * fit.estimate.total, `${total}, estimated at ${fit.estimate.total}`);
  return total;
}

Deno.test("a platform fixes the phase of levels, and the estimate says apart how well each is known", async () => {
  const fit = await reconstruct(basis, withoutPhase(scan));
  assert.ok(fit.estimate.total < 3 * await assertRetrieved(fit, 0.03));
  assert.deepEqual([fit.corrections, fit.strays, fit.badReadings, fit.unseen], [{}, [], [], undefined]);
  assert.ok(fit.residual < 0.006);

  const { estimated_level_error: levels, estimated_phase_error_deg: degrees } = fitJson(fit);
  const { total } = compareFields(magnitudes(await fit.fieldAt(truth)), magnitudes(truth));
  assert.ok(levels > total / 2 && levels < 2 * total, `${levels} for ${total}`);
  assert.ok(degrees > 0.1 && degrees < 3);
  const [{ interval }, { value }] = [
    (await analyse(fit)).figures.directivityDbi,
    (await analyse(await antenna.fieldAt(sphereGrid(5)))).figures.directivityDbi,
  ];
  assert.ok(interval[0] < value && value < interval[1] && interval[1] - interval[0] < 0.15, `${interval}`);
  assert.ok((await antennaOf(fit)).estimatedError < 0.1);
});

Deno.test("groups of any size use the phase that they have, in either time convention", async () => {
  const pairs = withoutPhase(scan, (position) => position);
  await assertRetrieved(await reconstruct(basis, pairs), 0.02);
  const other = await reconstruct(basis, conjugate(pairs));
  assert.ok(other.conjugated);
  await assertRetrieved(other, 0.02);

  const grid = addNoise(await antenna.fieldAt(sphereGrid(20, RADIUS)), 45, 1);
  await assertRetrieved(await reconstruct(basis, withoutPhase(grid, (i) => grid.angles[2 * i + 1])), 0.004);
});

Deno.test("a free antenna's levels are known, but not its phase, and its draws are of the levels", async () => {
  const free = await alone(), exact = await free.fieldAt(sphereGrid(12));
  const fit = await reconstruct(free.basis, withoutPhase(addNoise(await free.fieldAt(even(160, 500)), 45, 1)));
  const found = await fit.fieldAt(exact);
  assert.deepEqual([fit.phase, fit.estimate.verdict], ["unknown", "measure-more"]);
  assert.match(fit.unseen.phase, /no phase/);
  assert.ok(fit.estimate.total > compareFields(found, exact, { relative: true }).total / 2);

  const { total } = compareFields(magnitudes(found), magnitudes(exact));
  assert.ok(total < 0.005 && fit.estimate.levels > total / 2 && fit.estimate.levels < 0.02);
  const [draw] = await fit.errorsAt(exact);
  assert.ok(Math.hypot(...draw) < 0.03 * Math.hypot(...found.values));
  assert.equal(new Set((await fit.farField({ step: 12 })).phaseGroups).size, exact.positionOf.length);
  await assert.rejects(antennaOf(fit), badInput(/need its phase/));
});

Deno.test("too few levels claim no phase", async () => {
  const fit = await reconstruct(basis, withoutPhase(addNoise(await antenna.fieldAt(even(16)), 45, 1)));
  assert.equal(fit.phase, "unknown");
});

Deno.test("a drift of the level, unequal channels and a bad level are found without phase", async () => {
  const levels = withoutPhase(addNoise(withDrift(withChannels(await antenna.fieldAt(even(312))), 0.5), 45, 1));
  levels.values[200] *= 4;
  const fit = await reconstruct(basis, levels);
  assert.deepEqual(fit.badReadings.map(({ reading }) => reading), [100]);
  assert.ok(Math.abs(fit.corrections.channels.gainDb - 0.5) < 0.1, JSON.stringify(fit.corrections));
  assert.ok(Math.abs(fit.corrections.drift.gainDb - 1) < 0.2, JSON.stringify(fit.corrections));
  await assertRetrieved(fit, 0.04);
});

Deno.test("levels anywhere, from a probe that is a tenth of a wavelength off its place", async () => {
  const { normal, uniform } = seededRandom(2), { angles } = evenDirections(300);
  const planned = { ...sphericalPoints(angles, new Float64Array(300).map(() => 4 + 3 * uniform())), angles: undefined };
  const flown = await antenna.fieldAt({ ...planned, positions: planned.positions.map((x) => x + 0.1 * normal()) });
  const fit = await reconstruct(basis, withoutPhase(addNoise({ ...flown, positions: planned.positions }, 50, 1)));
  for (const metres of Object.values(fitJson(fit).corrections.positions)) assert.ok(Math.abs(metres - 0.1) < 0.04);
  await assertRetrieved(fit, 0.1);
});

Deno.test("a large scan of levels is averaged whole", async () => {
  const options = { correct: "none" };
  const fit = await reconstruct(basis, withoutPhase(addNoise(await antenna.fieldAt(even(8000)), 30, 1)), options);
  const part = await reconstruct(basis, withoutPhase(addNoise(await antenna.fieldAt(even(500)), 30, 1)), options);
  await assertRetrieved(fit, 0.02);
  assert.ok(fit.estimate.total < 0.4 * part.estimate.total);
});

Deno.test("levels over a floor, read by a probe", async () => {
  const spec = { ...ON_PLATE, ground: { z: -0.4 } },
    probe = [dipole("electric", [0, 0, 0], [1, 0, 0]), dipole("magnetic", [0, 0, 0], [0, 1, 0], [-300, 0])];
  const solved = await simulate(spec), above = (points) => aboveGround(points, { z: 0 });
  const read = addNoise(await solved.fieldAt(above(even(400)), { probe }), 45, 1);
  const fit = await reconstruct(await buildBasis(spec), withoutPhase(read), { probe });
  await assertRetrieved(fit, 0.03, await solved.fieldAt(above(sphereGrid(12))));
});

Deno.test("a band's ports each have their phase retrieved", async () => {
  const frequencies = [FREQUENCY, 1.1 * FREQUENCY], antennas = [antenna, await onPlate(frequencies[1])], band = [];
  const stray = [dipole("electric", [-0.6, 0.3, 0.7], [0, 1, 1], [0.05, 0])], truths = [];
  for (const [i, own] of antennas.entries()) {
    const fieldAt = async (points) => {
      const [field, more] = [await own.fieldAt(points), dipoleField(stray, frequencies[i], points)];
      return { ...field, values: field.values.map((value, at) => value + more.values[at]) };
    };
    const clean = await fieldAt(even(120));
    band.push({ ports: ["a", "b"].map((port, seed) => ({ ...withoutPhase(addNoise(clean, 45, seed + 1)), port })) });
    truths.push(await fieldAt(sphereGrid(12)));
  }
  const fits = await reconstructBand((f) => Promise.resolve(antennas[frequencies.indexOf(f)].basis), band);
  for (const [i, fit] of fits.entries()) await assertRetrieved(fit, 0.04, truths[i >> 1]);
});

Deno.test("the wide search for the pose and an isolated scan need their phase", async () => {
  await assert.rejects(
    reconstruct(basis, withoutPhase(scan), { align: true }),
    badInput(/needs readings with their phase/),
  );
  await assert.rejects(reconstruct(basis, scan, { isolated: withoutPhase(scan) }), badInput(/antenna alone/));
});
