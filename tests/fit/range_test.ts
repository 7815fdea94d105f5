import assert from "node:assert/strict";
import { buildBasis } from "../../lib/basis/build.ts";
import { ETA } from "../../lib/common/constants.ts";
import { distance } from "../../lib/common/vector.ts";
import { fitJson } from "../../lib/fit/json.ts";
import { reconstructPorts } from "../../lib/fit/band/reconstruct.ts";
import { reconstruct } from "../../lib/fit/reconstruct.ts";
import { movePoints } from "../../lib/geometry/motion.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import { intensities } from "../../lib/pattern/directivity.ts";
import { sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { selectPositions, withinCone } from "../../lib/pattern/select.ts";
import { analyse } from "../../mod.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { badInput } from "../support/meshes.ts";
import {
  withChannels,
  withDrift,
  withEcho,
  withLeakage,
  withReflections,
  withShakyPositions,
} from "../support/range_faults.ts";
import { alone, errorOf, FREQUENCY, onPlate, RADIUS, SOURCES } from "../support/small_antenna.ts";

const antenna = await onPlate(), { basis } = antenna, scan = await antenna.fieldAt(sphereGrid(15, RADIUS));
const truth = await antenna.fieldAt(sphereGrid(12));
const echoed = await withEcho(scan, (angles) => antenna.fieldAt(sphericalPoints(angles, RADIUS)), -26, -80);

const relativeError = async (fit) => compareFields(await fit.fieldAt(truth), truth, { relative: true }).total;
const within = (value, expected, margin) =>
  assert.ok(Math.abs(value - expected) < margin, `${value} is not ${expected}`);
const plus = (field, other, factor = 1) => ({
  ...field,
  values: field.values.map((value, i) => value + factor * other.values[i]),
});

Deno.test("a clean scan gets no corrections and no strays", async () => {
  for (const seed of [1, 2, 3]) {
    const { corrections, strays, discrepancy } = await reconstruct(basis, addNoise(scan, 45, seed));
    assert.deepEqual([corrections, strays, discrepancy], [{}, [], 0]);
  }
});

Deno.test("drift, unequal channels and an echo are measured and removed together", async () => {
  const samples = addNoise(withDrift(withChannels(echoed)), 45, 1), fit = await reconstruct(basis, samples);
  const { drift, channels, echo } = fit.corrections;
  within(drift.phaseDeg, 16, 1.5);
  within(channels.gainDb, 0.5, 0.05);
  within(channels.phaseDeg, 4, 0.3);
  within(echo.turnDeg, -80, 2);
  within(echo.levelDb, -26, 2.5);
  assert.match(fit.estimate.advice, /removed: a drift.*second channel.*echo/);
  assert.ok(await relativeError(fit) < 0.004 && fit.estimate.total > await relativeError(fit) / 2);
  assert.ok(await relativeError(await reconstruct(basis, samples, { correct: "none" })) > 0.03);
});

Deno.test("a shaky positioner is measured, named, and does less harm", async () => {
  const shaky = await withShakyPositions(scan, antenna.fieldAt, { degrees: 0.3, metres: 0.01, seed: 1 });
  const samples = addNoise(shaky, 50, 1), fit = await reconstruct(basis, samples);
  const { theta_deg, radius_m } = fitJson(fit).corrections.positions;
  within(theta_deg, 0.3, 0.1);
  within(radius_m, 0.01, 0.002);
  assert.deepEqual([Object.keys(fit.corrections), fit.strays, fit.badReadings], [["positions"], [], []]);
  assert.match(fit.estimate.advice, /errors of the positioner/);
  assert.ok(
    await relativeError(fit) < 0.7 * await relativeError(await reconstruct(basis, samples, { correct: "none" })),
  );
});

Deno.test("leakage and reflections between probe and antenna are each told from the other", async () => {
  const leaky = await reconstruct(basis, addNoise(withLeakage(scan, -36), 50, 1));
  const mismatched = await reconstruct(basis, addNoise(withReflections(scan, -28), 50, 1));
  assert.deepEqual([leaky, mismatched].map((fit) => Object.keys(fit.corrections)), [["leakage"], ["reflections"]]);
  within(leaky.corrections.leakage.levelDb, -36, 0.5);
  assert.ok(await errorOf(leaky, antenna) < 0.002 && await relativeError(mismatched) < 0.003);
});

Deno.test("a model that is a tenth of a wavelength out is moved back, with no search", async () => {
  const motion = { offset: [0.06, -0.05, 0.06], rotation: [0, 0, 0] };
  const move = (part) => ({ ...part, mesh: { ...part.mesh, vertices: movePoints(motion, part.mesh.vertices) } });
  const model = { ...basis.model, platform: move(basis.model.platform), boxes: basis.model.boxes.map(move) };
  const fit = await reconstruct({ ...basis, model }, addNoise(scan, 50, 1));
  assert.ok(distance(fit.alignment.offset, [-0.06, 0.05, -0.06]) < 0.015, JSON.stringify(fit.alignment));
  assert.deepEqual([fit.corrections, fit.strays], [{}, []]);
  assert.ok(await relativeError(fit) < 0.003);
});

Deno.test("a scan that was taken further out than it says has its radius found", async () => {
  const [stated, real] = [sphereGrid(15, 3), sphereGrid(15, 3.25)];
  const samples = addNoise({ ...await antenna.fieldAt(real), positions: stated.positions }, 60, 1);
  const fit = await reconstruct(basis, samples);
  within(fit.alignment.radius, 0.25, 0.03);
  assert.ok(await relativeError(fit) < 0.002);
});

Deno.test("a drift that is too slow to be found still widens the estimate, and the draws add up by cause", async () => {
  const samples = addNoise(withDrift(selectPositions(scan, (i) => i % 24 === 0 || i % 7 === 0), 0.1, 3), 35, 1);
  const fit = await reconstruct(basis, samples), { causes, total } = fit.estimate;
  assert.equal(fit.corrections.drift, undefined);
  assert.ok(causes.drift > 0.1 * total, JSON.stringify(causes));
  within(Math.hypot(...Object.values(causes)), total, 1e-9);

  const points = sphereGrid(60), [whole] = await fit.errorsAt(points), size = Math.hypot(...whole);
  for (const cause of Object.keys(causes)) {
    (await fit.errorsAt(points, { cause }))[0].forEach((value, i) => whole[i] -= value);
  }
  assert.ok(Math.hypot(...whole) < 1e-3 * size);
});

Deno.test("a stray between the lattice's sites is placed exactly, on steps too coarse for its neighbours", async () => {
  const free = await alone(), sources = [...SOURCES, dipole("electric", [0.1, 0.2, 1.55], [1, 0, 0], [0.3, 0])];
  const real = { fieldAt: (points) => dipoleField(sources, FREQUENCY, points) };
  const fit = await reconstruct(free.basis, addNoise(real.fieldAt(sphereGrid(20, 6)), 45, 1));
  assert.ok(distance(fit.strays[0].position, [0.1, 0.2, 1.55]) < 0.05, JSON.stringify(fit.strays));
  assert.deepEqual([fit.corrections, fit.badReadings], [{}, []]);
  assert.ok(await errorOf(fit, real) < 0.005);
});

Deno.test("only the faults that are allowed are removed", async () => {
  const samples = addNoise(withDrift(withChannels(scan)), 45, 1);
  assert.deepEqual(Object.keys((await reconstruct(basis, samples, { correct: ["channels"] })).corrections), [
    "channels",
  ]);
  await assert.rejects(reconstruct(basis, samples, { correct: ["wind"] }), badInput(/"wind" is not something/));
});

Deno.test("drift follows the readings' times, whatever the order of the rows", async () => {
  const drifting = addNoise(withDrift(scan), 45, 1), order = Array.from({ length: 312 }, (_, i) => 101 * i % 312);
  const shuffled = selectPositions({ ...drifting, times: Float64Array.from(drifting.positionOf) }, order);
  assert.ok(await relativeError(await reconstruct(basis, shuffled)) < 0.004);
});

Deno.test("a source that the model lacks is found, and is part of the far field", async () => {
  const stray = [dipole("electric", [-0.7, 0.3, -0.8], [0, 1, 1], [0.1, 0])];
  const real = {
    fieldAt: async (points) => plus(await antenna.fieldAt(points), dipoleField(stray, FREQUENCY, points)),
  };
  const fit = await reconstruct(basis, addNoise(await real.fieldAt(scan), 45, 1));
  assert.ok(distance(fit.strays[0].position, stray[0].position) < 0.3);
  assert.ok(fit.strays.length === 1 && fit.strays[0].evidence > 100, JSON.stringify(fit.strays));
  assert.deepEqual(fit.corrections, {});
  assert.ok(await errorOf(fit, real) < 0.005 && await errorOf(fit, antenna) > 0.04);
});

Deno.test("a dense scan reaches the classical transform, though the source lies beyond every term", async () => {
  const free = await alone(), sources = [...SOURCES, dipole("electric", [0, -2.6, 0], [0, 0, 1], [0.1, 0])];
  const real = { fieldAt: (points) => dipoleField(sources, FREQUENCY, points) };
  for (const points of [sphereGrid(7.5, 12), sphericalPoints(evenDirections(1800).angles, 12)]) {
    const fit = await reconstruct(free.basis, addNoise(real.fieldAt(points), 50, 1), { correct: ["model"] });
    assert.ok(await errorOf(fit, real) < 0.004);
  }
});

Deno.test("an echo puts no power behind a plane", async () => {
  const box = { center: [0, 0, -0.125], size: [1, 1, 0.6], maxEdge: 0.25 };
  const aperture = await buildBasis({ frequencies: [FREQUENCY], boxes: [box], sources: [], scan: {} });
  const sources = [-0.3, 0, 0.3].flatMap((x) =>
    [-0.3, 0, 0.3].flatMap((
      y,
    ) => [dipole("electric", [x, y, 0], [1, 0, 0]), dipole("magnetic", [x, y, 0], [0, 1, 0], [ETA, 0])])
  );
  const places = Array.from({ length: 169 }, (_, i) => [0.45 * (i % 13 - 6), 0.45 * (Math.floor(i / 13) - 6), 2]);
  const plane = {
    zone: "near",
    positions: Float64Array.from(places.flat()),
    positionOf: Uint32Array.from({ length: 338 }, (_, i) => i >> 1),
    polarisations: Float64Array.from(places.flatMap(() => [1, 0, 0, 0, 1, 0])),
  };
  const clean = dipoleField(sources, FREQUENCY, plane);
  const directivity = async (far) => (await analyse(far)).figures.directivityDbi.value;
  for (const wall of [[2.5, 0.5, 0], [0, 0, -4]]) {
    const echo = dipoleField([dipole("electric", wall, [2, 1, 0])], FREQUENCY, plane);
    const samples = addNoise(plus(clean, echo, 0.03 * Math.hypot(...clean.values) / Math.hypot(...echo.values)), 50, 1);
    const fit = await reconstruct(aperture, samples), far = await fit.farField({ step: 6 }), levels = intensities(far);
    assert.equal(far.angles[2 * levels.indexOf(Math.max(...levels))], 0);
    within(await directivity(far), await directivity(dipoleField(sources, FREQUENCY, sphereGrid(6))), 1);
    assert.deepEqual(fit.corrections, {});
  }
});

Deno.test("a region's estimate leaves out the cone that was not measured", async () => {
  const samples = addNoise(withinCone(scan, 45), 45, 1);
  const [whole, front] = [
    await reconstruct(basis, samples),
    await reconstruct(basis, samples, { region: { theta: [0, 35] } }),
  ];
  assert.deepEqual([whole.estimate.verdict, front.estimate.verdict], ["measure-more", "enough"]);
});

Deno.test("a channel that reads zero counts as not measured, and a scan that is given twice is no wrong model", async () => {
  const warnings = [], values = scan.values.map((value, at) => at % 4 < 2 ? value : 0);
  const fit = await reconstruct(basis, addNoise({ ...scan, values }, 300, 1), { correct: "none" });
  const dead = await reconstruct(basis, { ...scan, values }, { onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /Eφ is all zero/);
  assert.ok(await errorOf(dead, antenna) < await errorOf(fit, antenna) / 2);
  const twice = selectPositions(addNoise(scan, 25, 1), Array.from({ length: 624 }, (_, i) => i % 312));
  assert.equal((await reconstruct(basis, twice)).estimate.verdict, "measure-more");
});

Deno.test("ports are fitted as each would be alone", async () => {
  const ports = [{ ...addNoise(scan, 45, 1), port: "a" }, { ...addNoise(withChannels(scan), 45, 2), port: "b" }];
  const fits = await reconstructPorts(basis, { ports });
  assert.deepEqual(fits.map(({ port, corrections }) => [port, ...Object.keys(corrections)]), [["a"], [
    "b",
    "channels",
  ]]);
  within(fits[1].residual / (await reconstruct(basis, ports[1])).residual, 1, 1e-6);
});
