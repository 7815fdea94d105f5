import assert from "node:assert/strict";
import { placeOf } from "../../lib/measurement/coverage.ts";
import type { PlanOptions } from "../../lib/plan/options.ts";
import { planNext, planSamples } from "../../lib/plan/plan.ts";
import { reconstruct } from "../../lib/fit/reconstruct.ts";
import { legsThrough, shortPath, travelThrough } from "../../lib/plan/travel.ts";
import { type Points, sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { selectPositions } from "../../lib/pattern/select.ts";
import { badInput } from "../support/meshes.ts";
import { type Antenna, errorOf, FREQUENCY, onPlate, RADIUS } from "../support/small_antenna.ts";

const antenna = await onPlate(), { basis } = antenna, candidates = sphereGrid(10, RADIUS);

async function errorFrom(points: Points, snr: number, source: Antenna = antenna, options = {}): Promise<number> {
  const samples = addNoise(await source.fieldAt(points), snr, 1);
  return await errorOf(await reconstruct(source.basis, samples, options), source);
}

function places(points: Points): string[] {
  return Array.from({ length: points.positions.length / 3 }, (_, i) => placeOf(points, i));
}

Deno.test("planned points beat a grid of as many, and do about as well as expected", async () => {
  const plan = await planSamples(basis, { count: 24, snr: 50 }), error = await errorFrom(plan.points, 50);
  assert.equal(new Set(places(plan.points)).size, 24);
  const plainly = (points) => errorFrom(points, 50, antenna, { correct: "none" });
  assert.ok(await plainly(plan.points) < await plainly(sphereGrid(60, RADIUS)) / 2);
  assert.ok(error < await errorFrom(sphereGrid(60, RADIUS), 50));
  assert.ok(error < 2 * plan.expectedError && error > plan.expectedError / 4);
  assert.ok(plan.regularGrid!.count > 24 && plan.regularGrid!.expectedError <= plan.expectedError);
  assert.equal(plan.nyquistCount, Math.ceil(16 * Math.PI * (0.9 ** 2 + 0.6 ** 2)));
});

Deno.test("a plan for a target stops when it is met, and says when it cannot be", async () => {
  const plan = await planSamples(basis, { target: 0.01, snr: 40, candidates });
  assert.ok(plan.expectedError <= 0.01 && plan.progress.at(-2)!.expectedError > 0.01);
  assert.ok(await errorFrom(plan.points, 40) < 0.015);
  const warnings: string[] = [], onWarning = (text: string): number => warnings.push(text);
  await planSamples(basis, { target: 0.001, snr: 20, candidates: sphereGrid(20, RADIUS), onWarning });
  assert.match(warnings.join(), /out of reach/);
});

Deno.test("a plan keeps within reach, and can choose whole cuts", async () => {
  const { points } = await planSamples(basis, { count: 30, candidates, thetaMax: 110 }), offered = places(candidates);
  assert.ok(places(points).every((place, i) => offered.includes(place) && points.angles![2 * i] <= 110));
  const plan = await planSamples(basis, { count: 160, candidates, cuts: true });
  assert.deepEqual([plan.count, plan.cuts!.length], [8 * 19, 8]);
  assert.equal(plan.travel.length, 8 * 180 + plan.cuts![7] - plan.cuts![0]);
  assert.ok(await errorFrom(plan.points, 50) < 0.02);
});

Deno.test("one plan serves a band", async () => {
  const high = await onPlate(1.25 * FREQUENCY),
    plan = await planSamples([basis, high.basis], { count: 45, candidates });
  for (const source of [antenna, high]) assert.ok(await errorFrom(plan.points, 40, source) < 2 * plan.expectedError);
});

Deno.test("the next points are new, and bring a sparse scan near its target", async () => {
  const first = sphereGrid(60, RADIUS), fit = await reconstruct(basis, addNoise(await antenna.fieldAt(first), 50, 1));
  const { points, count } = await planNext(fit);
  assert.ok(count <= 24 && places(points).every((place) => !places(first).includes(place)));
  const both = sphericalPoints(Float64Array.from([...first.angles, ...points.angles!]), RADIUS);
  assert.ok(await errorFrom(both, 50) < 0.015);
  const free = await planNext({ ...fit, samples: { ...fit.samples, angles: undefined } });
  assert.ok(free.count > 0 && free.travel.unit === "m");
});

Deno.test("the path through shuffled points of a line runs from end to end", () => {
  const points = sphericalPoints(Float64Array.from([50, 10, 90, 30, 0, 70, 55].flatMap((theta) => [theta, 0])));
  assert.deepEqual(travelThrough(selectPositions(points, shortPath(points))), { length: 90, unit: "deg" });
});

Deno.test("a plan that cannot be made is refused", async () => {
  const refusals: [PlanOptions, RegExp][] = [
    [{}, /either a count or a target/],
    [{ count: 2.5 }, /whole number/],
    [{ count: 700, candidates }, /only 614 positions/],
    [{ count: 5, candidates, cuts: true }, /whole cut has 19/],
    [{ count: 5, radius: 0.6 }, /inside/],
  ];
  for (const [options, message] of refusals) await assert.rejects(planSamples(basis, options), badInput(message));
});

Deno.test("a flight is short, and goes round the platform", async () => {
  // The nearest place to the second is across the platform.
  const places = [[3, 0, 0], [1.5, 0, 0], [-1.5, 0, 0], [-3, 0, 0], [0, 4, 0]];
  const points = {
    ...sphericalPoints(new Float64Array(10), 1),
    positions: Float64Array.from(places.flat()),
    cartesian: true,
  };
  const ball = { centre: [0, 0, 0], radius: 1 };
  assert.equal(legsThrough(selectPositions(points, shortPath(points)), ball).length, 1);
  assert.deepEqual(legsThrough(selectPositions(points, shortPath(points, ball)), ball), []);

  const plan = await planSamples(basis, { count: 30, candidates: { ...candidates, cartesian: true } });
  // Round a sphere, n even places are √(4πr²/n) apart.
  assert.ok(plan.travel.unit === "m" && plan.travel.length < 30 * Math.sqrt(4 * Math.PI * RADIUS ** 2 / 30));
});
