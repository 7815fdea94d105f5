// An antenna far from the origin has the figures, and the cost, of the same antenna at the origin.
import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { add, distance, type Vector } from "../../lib/common/vector.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { sphericalPoints } from "../../lib/pattern/field.ts";
import { interpolate } from "../../lib/pattern/interpolate.ts";
import { analyse, analyseBand, buildBasis, judgePlacements, reconstruct, simulate, sphereGrid } from "../../mod.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { assertNear } from "../support/meshes.ts";

const FAR: Vector = [200, -70, 0];
const SKEW = sphericalPoints(Float64Array.of(13.3, 21.7, 47.1, 201.9, 81.2, 305.5));
const EMPTY = { frequencies: [SPEED_OF_LIGHT], boxes: [], sources: [], scan: {} };
const upright = (position: Vector) => dipole("electric", position, [0, 0, 1]);
const alone = (position: Vector, frequency = SPEED_OF_LIGHT) =>
  simulate({ ...EMPTY, frequencies: [frequency], sources: [upright(position)] });

Deno.test("a far dipole needs no finer a grid, and its phase stays referred to the origin", async () => {
  const [near, far] = [await analyse(await alone([0, 0, 0])), await analyse(await alone(FAR))];
  assert.equal(far.pattern.values.length, near.pattern.values.length);
  assertNear(far.figures.directivityDbi.value, 10 * Math.log10(1.5), 1e-4);
  assert.ok(distance(far.phaseCentre.position, FAR) < 1e-3);
  assert.ok(far.phaseCentre.variationDeg.value < 0.01);

  const truth = dipoleField([upright(FAR)], SPEED_OF_LIGHT, SKEW);
  assert.ok(relativeDifference(interpolate(far.pattern, SKEW).values, truth.values) < 1e-4);
});

Deno.test("its group delay is that of its path to the origin", async () => {
  const band = [await alone(FAR), await alone(FAR, 1.001 * SPEED_OF_LIGHT)];
  const { results } = await analyseBand(band, { delayDirection: [90, 1] });
  const ahead = FAR[0] * Math.cos(Math.PI / 180) + FAR[1] * Math.sin(Math.PI / 180);
  assertNear(results[0].groupDelay.value * SPEED_OF_LIGHT, -ahead, 1e-3);
});

Deno.test("two far ports, 6 wavelengths apart, add and correlate as their closed form does", async () => {
  const places = [FAR, add(FAR, [6, 0, 0])], ports = [];
  for (const [i, place] of places.entries()) ports.push({ ...await alone(place), port: `${i}` });
  const { combinations: [{ sum, envelopeCorrelation }] } = await analyseBand(ports);

  // Side by side, a whole number of wavelengths apart, the mutual resistance is 1.5/(kd)² of the self resistance.
  const mutual = 1.5 / (12 * Math.PI) ** 2;
  assertNear(sum.figures.directivityDbi.value, 10 * Math.log10(3 / (1 + mutual)), 1e-3);
  assert.ok(Math.abs(Math.sqrt(envelopeCorrelation[0][1]) - mutual) < 1e-4);
  const truth = dipoleField(places.map(upright), SPEED_OF_LIGHT, SKEW).values.map((value) => value / Math.SQRT2);
  assert.ok(relativeDifference(interpolate(sum.pattern, SKEW).values, truth) < 1e-3);
});

Deno.test("placements far along a floor, and on a far platform, have the figures of those at the origin", async () => {
  const source = dipole("electric", [0, 0, 0.3], [1, 0, 0]), floor = { ...EMPTY, ground: { z: 0 }, sources: [source] };
  const [near, far] = (await judgePlacements(floor, [{}, { offset: FAR }])).results;
  assert.equal(far.analysis.pattern.values.length, near.analysis.pattern.values.length);
  assertNear(far.analysis.figures.directivityDbi.value, near.analysis.figures.directivityDbi.value, 1e-3);

  const onPlate = (offset: Vector) => ({
    ...floor,
    ground: { z: -0.4 },
    platform: { mesh: plateMesh(1, 1, 0.2), offset },
  });
  const [moved] = (await judgePlacements(onPlate(FAR), [{ offset: FAR }])).results;
  const home = await analyse(await simulate(onPlate([0, 0, 0])));
  assert.equal(moved.analysis.pattern.values.length, home.pattern.values.length);
  assertNear(moved.analysis.figures.directivityDbi.value, home.figures.directivityDbi.value, 1e-3);
  assert.ok(distance(moved.analysis.phaseCentre.position, add(home.phaseCentre.position, FAR)) < 0.01);
});

Deno.test("a fit of a far box needs no finer a grid, and writes the field about the origin", async () => {
  const basis = await buildBasis({ ...EMPTY, boxes: [{ center: FAR, size: [0.3, 0.3, 0.3] }] });
  const fit = await reconstruct(basis, dipoleField([upright(FAR)], SPEED_OF_LIGHT, sphereGrid(20)));
  const { pattern, figures, phaseCentre } = await analyse(fit);
  assert.equal(pattern.values.length, sphereGrid(6).positionOf.length * 2);
  assertNear(figures.directivityDbi.value, 10 * Math.log10(1.5), 1e-2);
  assert.ok(distance(phaseCentre.position, FAR) < 0.01);

  const truth = dipoleField([upright(FAR)], SPEED_OF_LIGHT, sphereGrid(3));
  assert.ok(relativeDifference((await fit.fieldAt(sphereGrid(3))).values, truth.values) < 3e-3);
});
