import assert from "node:assert/strict";
import { selectPositions } from "../../lib/pattern/select.ts";
import { addNoise, analyse, sphereGrid, sphericalWaves, transform, writeField } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { dipole, dipoleField, probeReadings, relativeDifference } from "../support/dipoles.ts";
import { errorsAgainst, joined } from "../support/levels.ts";
import { arrayProbe } from "../support/probes.ts";
import { withoutPhase } from "../support/range_faults.ts";
import { cylinderPoints, planePoints } from "../support/scans.ts";
import { cloud, levelScene, planes, spheres } from "./level_scenes.ts";
import { array, FREQUENCY, LAMBDA } from "./plane_scenes.ts";

const byPosition = (position) => position;
const read = (antenna, points, noiseDb = 50) => addNoise(dipoleField(antenna, FREQUENCY, points), noiseDb, 1);

/** The transform of some readings, whose estimate must hold its true errors to within twice. */
async function honest(antenna, levels, options) {
  const [result] = await transform(levels, options);
  const errors = await errorsAgainst(result, (points) => dipoleField(antenna, FREQUENCY, points));
  for (const key of ["total", "levels"]) {
    assert(errors[key] < 2 * result.estimate[key], `${key}: ${errors[key]}, estimated at ${result.estimate[key]}`);
  }
  return { ...result, errors };
}

Deno.test("two planes give a steered, off-centre aperture its phase, whatever their steps, their order and the probe", async () => {
  const antenna = array({ count: 5, steer: [15, 40], at: [1, -0.5, 0], huygens: true }),
    probe = arrayProbe(0.4 * LAMBDA, 0.3 * LAMBDA);
  const both = joined([planePoints(27, 0.5 * LAMBDA, 4 * LAMBDA), planePoints(25, 0.45 * LAMBDA, 2 * LAMBDA)]);
  const count = both.positions.length / 3,
    points = selectPositions(both, Array.from({ length: count }, (_, i) => 101 * i % count));
  const scan = addNoise(probeReadings(antenna, FREQUENCY, points, probe), 50, 1);
  const result = await honest(antenna, { ports: [withoutPhase(scan, byPosition)], probe });
  assert.equal(`${result.method} ${result.phase} ${result.unseen}`, "planar retrieved undefined");
  assert(result.errors.total < 0.03, `${result.errors.total}`);
});

Deno.test("planes of levels leave the phase between the polarisations open, and still give the beam", async () => {
  const antenna = array({ count: 4, huygens: true }), scan = read(antenna, planes([1.5, 3.5], { width: 9 }));
  const result = await honest(antenna, withoutPhase(scan));
  assert.equal(result.phase, "unknown");
  assert.match(result.unseen.phase, /Other antennas give the same levels/);

  const { figures, phaseCentre } = await analyse(result);
  const truth = (await analyse(dipoleField(antenna, FREQUENCY, sphereGrid(4)))).figures;
  const [low, high] = figures.beamwidthTheta.interval, width = truth.beamwidthTheta.value;
  assert(low < width && width < high && high - low < width, `${width} in ${low} to ${high}`);
  assert(Math.abs(figures.crossPolarDb.value - 20 * Math.log10(0.3)) < 1 || figures.crossPolarDb.withheld);
  assert(figures.axialRatioDb.withheld && phaseCentre.variationDeg.withheld);
});

Deno.test("two spheres give an off-centre antenna its phase, and draws by cause that add up", async () => {
  const antenna = cloud(19, 2, 0.3, [0.3, -0.2, 0.2]);
  const result = await honest(antenna, withoutPhase(read(antenna, spheres([1.5, 3], 15))));
  assert.equal(`${result.method} ${result.phase}`, "spherical retrieved");
  assert(result.errors.total < 0.02 && result.estimate.total < 0.06, `${result.errors.total} ${result.estimate.total}`);

  const points = sphereGrid(45), [whole] = await result.errorsAt(points);
  const parts = await Promise.all(
    Object.keys(result.estimate.causes).map((cause) => result.errorsAt(points, { cause })),
  );
  assert(relativeDifference(whole.map((_, at) => parts.reduce((sum, [draw]) => sum + draw[at], 0)), whole) < 1e-9);
});

Deno.test("a turnstile's levels are those of the other hand too, so its phase is not claimed unless pairs share one", async () => {
  const antenna = [dipole("electric", [0, 0, 0], [1, 0, 0]), dipole("electric", [0, 0, 0], [0, 1, 0], [0, -1])];
  const scan = read(antenna, spheres([1, 2], 30)), alone = await honest(antenna, withoutPhase(scan));
  assert.equal(alone.phase, "unknown");
  assert(alone.estimate.levels < 0.03 && alone.estimate.total > 0.5);
  const { figures } = await analyse(alone);
  assert(Math.abs(figures.directivityDbi.value - 1.76) < 0.05 && figures.axialRatioDb.withheld);

  const paired = await honest(antenna, withoutPhase(scan, byPosition));
  assert.equal(`${paired.phase} ${(await analyse(paired)).figures.sense === undefined}`, "retrieved false");
});

Deno.test("one sphere is enough if each cut has a phase, and not if each ring has", async () => {
  const antenna = cloud(3, 3, 0.4), scan = read(antenna, spheres([2], 15));
  const cuts = await honest(antenna, withoutPhase(scan, (position) => position % 24));
  assert(cuts.phase === "retrieved" && cuts.errors.total < 0.01, `${cuts.errors.total}`);

  // Any antenna that is the same all round the axis fits with any phase of each ring.
  const upright = [0, 0.4].map((z) => dipole("electric", [0, 0, z * LAMBDA], [0, 0, 1], [1, z]));
  const rings = withoutPhase(read(upright, spheres([6], 15)), (position) => Math.floor(position / 24));
  assert.equal((await honest(upright, rings)).phase, "unknown");
});

Deno.test("the estimate holds where a scan is noisy, or its spheres are too far to tell the phase", async () => {
  for (const seed of [102, 123]) {
    const { antenna, levels } = levelScene(seed);
    assert.equal((await honest(antenna, levels)).phase, "unknown");
  }
});

Deno.test("readings without phase that cannot be transformed are refused with the remedy", async () => {
  const antenna = array({ count: 2 }), levels = (points) => withoutPhase(read(antenna, points));
  const two = levels(spheres([2, 3], 30));
  for (
    const [scan, options, message] of [
      [levels(planes([2], { width: 4 })), {}, /one plane.*second plane/s],
      [withoutPhase(read(antenna, spheres([2], 30)), byPosition), {}, /one sphere.*second sphere/s],
      [levels(cylinderPoints(9, 12, 0.3, 0.6)), {}, /must lie on spheres/],
      [levels(sphereGrid(30)), {}, /far field without phase/],
      [levels(planes([2, 4], { width: 12, step: 2 })), {}, /too coarse/],
      [two, { method: "box" }, /take the spherical method/],
      [two, { correct: ["drift"] }, /cannot correct "drift"/],
      [two, { ground: { z: 0 } }, /over a floor/],
    ]
  ) await assert.rejects(transform(scan, options), message);
  await assert.rejects(sphericalWaves(two), /needs the phase/);
});

Deno.test("the command transforms a table of levels on two planes", async () => {
  using folder = new Folder();
  const antenna = array({ count: 4, steer: [10, 0], huygens: true }), one = { width: 9, polarisations: [[1, 0, 0]] };
  await writeField(folder.file("levels.csv"), withoutPhase(read(antenna, planes([1.5, 3.5], one))));
  const { phase, pattern } = await folder.json("transform levels.csv -o far.csv --step 10");
  assert.equal(phase, "retrieved");
  assert(Math.abs(pattern.peak_theta_deg - 9.5) < 1.5);
});
