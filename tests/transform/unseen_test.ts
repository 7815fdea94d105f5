import assert from "node:assert/strict";
import { DEGREE, ETA } from "../../lib/common/constants.ts";
import { decibels } from "../../lib/pattern/directivity.ts";
import { aboveGround } from "../../lib/pattern/ground.ts";
import { selectPositions, withinCone } from "../../lib/pattern/select.ts";
import { addNoise, analyse, analyseBand, compareFields, sphereGrid, transform, writeRadiated } from "../../mod.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField, probeReadings } from "../support/dipoles.ts";
import { withImageDipoles } from "../support/floor.ts";
import { arrayProbe } from "../support/probes.ts";
import { dipoleRadiator, randomDipoles } from "../support/radiators.ts";

const FREQUENCY = 3e9;
const field = (sources, points) => dipoleField(sources, FREQUENCY, points);
const exact = (sources, options = {}, more = {}) => analyse(dipoleRadiator(sources, FREQUENCY, more), options);

function holds({ interval }, { value }) {
  assert(interval[0] <= value + 1e-3 && value - 1e-3 <= interval[1], `${value} is outside ${interval}`);
}

/** A tapered array of `count` × `count` that radiates `back` times as strongly along −z as along +z. */
function array(count, back) {
  const at = (i) => 0.05 * (i - (count - 1) / 2), taper = (i) => Math.sin(Math.PI * (i + 0.5) / count);
  return Array.from({ length: count * count }, (_, cell) => {
    const i = cell % count, j = Math.floor(cell / count), size = taper(i) * taper(j);
    return [
      dipole("electric", [at(i), at(j), 0], [1, 0, 0], [size * (1 + back), 0]),
      dipole("magnetic", [at(i), at(j), 0], [0, 1, 0], [size * ETA * (1 - back), 0]),
    ];
  }).flat();
}

const RING = Array.from({ length: 12 }, (_, i) => {
  return dipole("electric", [0.15 * Math.cos(30 * i * DEGREE), 0.15 * Math.sin(30 * i * DEGREE), 0], [0, 0, 1]);
});

Deno.test("a back lobe in the unmeasured cone is allowed for, unless the user states that there is none", async () => {
  const sources = array(6, 1 / 3), scan = addNoise(field(sources, withinCone(sphereGrid(6, 1), 138)), 60, 1);
  const [result] = await transform(scan), truth = field(sources, sphereGrid(4));
  assert.equal(result.estimate.verdict, "measure-more");
  assert(result.estimate.total > compareFields(await result.fieldAt(truth), truth).total / 2);

  const limits = { limits: [{ name: "Front to back", figure: "front_to_back_db", min: 15 }] };
  const { results: [{ figures }], limits: verdict } = await analyseBand([result], { limits });
  assert.match(figures.frontToBackDb.withheld, /cone beyond θ = 138°/);
  assert.equal(verdict.results[0].status, "unjudged");
  const right = (await exact(sources)).figures;
  for (const key of ["directivityDbi", "sideLobeDb", "beamwidthTheta"]) holds(figures[key], right[key]);

  const forward = array(6, 0), quiet = addNoise(field(forward, withinCone(sphereGrid(6, 1), 138)), 60, 1);
  const [stated] = await transform(quiet, { unmeasured: "zero" }), { directivityDbi } = (await analyse(stated)).figures;
  assert.equal(stated.estimate.verdict, "enough");
  holds(directivityDbi, (await exact(forward)).figures.directivityDbi);
  assert(directivityDbi.interval[1] - directivityDbi.interval[0] < 0.2);
});

Deno.test("a small antenna is known across a small cone, and is not doubted", async () => {
  const sources = randomDipoles(1, 0.01, 1), scan = addNoise(field(sources, withinCone(sphereGrid(10, 1), 160)), 60, 1);
  const [result] = await transform(scan), { figures, coverage } = await analyse(result);
  assert.equal(result.estimate.verdict, "enough");
  close(figures.directivityDbi.interval[1], figures.directivityDbi.interval[0], 0.2);
  assert(!figures.frontToBackDb.withheld && !coverage[50].withheld);
});

Deno.test("over a floor, a scan gives the field of the antenna and its image", async () => {
  const probe = arrayProbe(0.05, 0.03), region = { theta: [60, 90] };
  for (const [z, last, more] of [[0, 90], [0, 82.5], [-0.06, 180], [0, 90, { probe }]]) {
    const ground = { z },
      raised = randomDipoles(2, 0.03, 1).map((one) => ({
        ...one,
        position: one.position.with(2, one.position[2] + z + 0.07),
      }));
    const sources = withImageDipoles(raised, z), points = withinCone(aboveGround(sphereGrid(7.5, 0.8), ground), last);
    const scan = addNoise(more ? probeReadings(sources, FREQUENCY, points, probe) : field(sources, points), 60, 1);
    const [result] = await transform({ ports: [scan], ...more }, { ground });

    const truth = field(sources, aboveGround(sphereGrid(5), { z: 0 })),
      near = field(sources, aboveGround(sphereGrid(15, 2), ground));
    for (const each of [truth, near]) assert(compareFields(await result.fieldAt(each), each).total < 0.004, `z = ${z}`);
    assert.equal(result.estimate.verdict, "enough");
    const [found, right] = [await analyse(result, { region }), await exact(sources, { region }, { floor: true })];
    close(found.figures.directivityDbi.value, right.figures.directivityDbi.value, 0.02);
    close(found.region.meanDbi.value, right.region.meanDbi.value, 0.02);
  }
});

Deno.test("a floor that is not stated widens the intervals to hold it, and the advice names the option", async () => {
  const monopole = withImageDipoles([dipole("electric", [0.1, 0, 0.01], [0, 0, 1])], 0), region = { theta: [60, 90] };
  const upper = (radius) => field(monopole, withinCone(sphereGrid(7.5, radius), 90));
  const [result] = await transform(upper(1), { region }), right = await exact(monopole, { region }, { floor: true });
  assert.match(result.estimate.advice, /option `ground`/);
  for (const source of [result, upper()]) {
    const found = await analyse(source, { region });
    holds(found.figures.directivityDbi, right.figures.directivityDbi);
    holds(found.region.meanDbi, right.region.meanDbi);
  }
  const { directivityDbi } = (await analyse(upper(), { ground: { z: 0 } })).figures;
  close(directivityDbi.value, right.figures.directivityDbi.value, 0.002);
  assert.equal(directivityDbi.interval, undefined);
});

Deno.test("steps in φ that do not hold the degree that θ shows are doubted, though every ring looks smooth", async () => {
  const right = (await exact(RING)).figures.directivityDbi, truth = field(RING, sphereGrid(4));
  const [result] = await transform(addNoise(field(RING, sphereGrid([10, 30], 1)), 55, 1));
  assert.match(result.estimate.advice, /steps in φ/);
  assert(result.estimate.total > compareFields(await result.fieldAt(truth), truth).total / 2);
  for (const source of [result, field(RING, sphereGrid([5, 30]))]) {
    const { directivityDbi } = (await analyse(source)).figures;
    if (!directivityDbi.withheld) holds(directivityDbi, right);
  }

  const upright = [-0.1, 0, 0.1].map((z) => dipole("electric", [0, 0, z], [0, 0, 1]));
  const [stated] = await transform(field(upright, sphereGrid([10, 90], 1)), { unmeasured: "zero" });
  assert.equal(stated.estimate.verdict, "enough");
});

Deno.test("half of a far field bounds the directivity, and a grid that steps over the beam gives none", async () => {
  const sources = array(4, 1), right = (await exact(sources)).figures.directivityDbi;
  const half = field(sources, withinCone(sphereGrid(5), 90)), found = await analyse(half);
  holds(found.figures.directivityDbi, right);
  assert(found.figures.frontToBackDb.withheld && found.coverage[50].withheld);
  assert((await analyse(half, { region: "60:120" })).region.meanDbi.withheld);
  close((await analyse(half, { unmeasured: "zero" })).figures.directivityDbi.value, right.value + decibels(2), 0.01);

  const coarse = await analyse(
    field(array(16, 0).map((one) => ({ ...one, position: one.position.toReversed() })), sphereGrid(20)),
  );
  assert.match(coarse.figures.directivityDbi.withheld, /too coarse/);
  assert(Number.isNaN(coarse.figures.directivityDbi.value));
});

Deno.test("a hole in a far field over its beam is not filled in as if it were known", async () => {
  const sources = array(4, 0), grid = sphereGrid(10);
  const holed = field(
    sources,
    selectPositions(grid, (i) => ![20, 30].includes(grid.angles[2 * i]) || grid.angles[2 * i + 1] > 100),
  );
  holds((await analyse(holed)).figures.directivityDbi, (await exact(sources)).figures.directivityDbi);
});

Deno.test("one polarisation gives no axial ratio, and only bounds a gain", async () => {
  const helix = [dipole("electric", [0, 0, 0], [0, 0, 1]), dipole("magnetic", [0, 0, 0], [0, 0, 1], [0, ETA])];
  const both = addNoise(field(helix, sphereGrid(22.5, 1)), 50, 1), calibration = { scale: 1e-6 };
  const [result] = await transform({ ...both, values: both.values.map((value, at) => at & 2 ? 0 : value) });
  const { figures, gainDbi } = await analyse(result, { calibration });
  assert.equal(result.estimate.verdict, "measure-more");
  assert(figures.axialRatioDb.withheld && figures.crossPolarDb.withheld && !figures.sense);
  if (!gainDbi.withheld) holds(gainDbi, (await exact(helix, { calibration })).gainDbi);
});

Deno.test("a certificate's uncertainty is in every level of gain", async () => {
  const calibration = { scale: 1e-9, uncertaintyDb: 0.5 };
  const { gainDbi, efficiency, region, coverage } = await exact(RING, { calibration, region: "60:90" });
  for (const { value, interval } of [gainDbi, region.meanDbi, region.maxDbi, coverage[50]]) {
    interval.forEach((end, i) => close(end, value + i - 0.5, 1e-9));
  }
  close(decibels(efficiency.interval[1] / efficiency.value), 0.5, 1e-9);
});

Deno.test("what is stated must have a meaning", async () => {
  const scan = field(RING, sphereGrid(30, 1));
  await assert.rejects(transform(scan, { unmeasured: "none" }), /cannot be stated/);
  await assert.rejects(transform(scan, { ground: 0 }), /no height/);
  await assert.rejects(transform(scan, { ground: { z: 0 }, method: "planar" }), /floor/);
  const overFloor = await transform(withinCone(scan, 90), { ground: { z: 0 } });
  await assert.rejects(writeRadiated("never.sph", overFloor, sphereGrid(30)), /ends at a floor/);
  await assert.rejects(analyse((await transform(scan))[0], { ground: { z: 0 } }), /to the transform/);
});
