import assert from "node:assert/strict";
import { analyse } from "../../lib/analysis/analyse.ts";
import { buildBasis } from "../../lib/basis/build.ts";
import { respondToDipoles } from "../../lib/basis/response.ts";
import { simulate } from "../../lib/basis/simulate.ts";
import { DEGREE, ETA, SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { overGround } from "../../lib/fit/over_ground.ts";
import { reconstruct } from "../../lib/fit/reconstruct.ts";
import { buildModel } from "../../lib/geometry/case.ts";
import { boxMesh } from "../../lib/geometry/shapes.ts";
import { decibels, intensities } from "../../lib/pattern/directivity.ts";
import { sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { aboveGround } from "../../lib/pattern/ground.ts";
import { cartesianPoints, componentsAt } from "../../lib/source/components.ts";
import { close } from "../support/close.ts";
import { dipole, relativeDifference } from "../support/dipoles.ts";
import { fresnelField } from "../support/soil.ts";

// A wavelength is a metre.
const FREQUENCY = SPEED_OF_LIGHT, CPU = { backend: "cpu" };
const SOIL = { z: -0.05, medium: { permittivity: 9, conductivity: 0.02 } };
const DIPOLES = [
  dipole("electric", [0.1, 0, 0.3], [1, 0, 1]),
  dipole("magnetic", [0, 0.2, 0.1], [1, 1, 0.5], [200, 100]),
];
const SKY = aboveGround(sphereGrid(10), SOIL);

const caseOf = (sources, ground, more = {}) => ({
  frequencies: [FREQUENCY],
  boxes: [],
  scan: {},
  sources,
  ground,
  ...more,
});

Deno.test("dipoles over soil have Fresnel's far field, and their near field tends to it", async () => {
  const found = await simulate(caseOf(DIPOLES, SOIL), CPU), exact = fresnelField(DIPOLES, FREQUENCY, SOIL, SKY);
  close(relativeDifference((await found.fieldAt(SKY)).values, exact.values), 0, 1e-6);

  const few = Float64Array.of(0, 0, 40, 100, 75, 200), { values } = await found.fieldAt(sphericalPoints(few, 400));
  const far = fresnelField(DIPOLES, FREQUENCY, SOIL, sphericalPoints(few)).values;
  close(relativeDifference(values.map((value) => 400 * value), far), 0, 0.003);
});

Deno.test("close to the ground, the field is reciprocal and meets Faraday's law", async () => {
  const [a, b] = [[0.1, 0, 0.02], [0.35, -0.2, 0]], model = await buildModel(caseOf(DIPOLES, SOIL));
  const sixAt = async (source, at) => {
    const points = cartesianPoints(Float64Array.from(at)), sites = Float64Array.from(source);
    const loop = [dipole("magnetic", [0, 0, 0], [1, 0, 0], [ETA, 0])];
    return [
      await respondToDipoles(model, sites, points),
      await respondToDipoles(model, sites, points, { probe: loop }),
    ];
  };
  const [there, back] = [await sixAt(a, b), await sixAt(b, a)], pairs = [...Array(36).keys()];
  const entry = (halves, i, j) => halves[Math.floor(i / 3)].get(i % 3, j);
  const forward = pairs.flatMap((n) => entry(there, n % 6, Math.floor(n / 6)));
  close(relativeDifference(forward, pairs.flatMap((n) => entry(back, Math.floor(n / 6), n % 6))), 0, 1e-3);

  // curl E = −jkηH, along x.
  const step = 0.004, moves = [[0, 0], [step, 0], [-step, 0], [0, step], [0, -step]];
  const places = Float64Array.from(moves.flatMap(([y, z]) => [0.5, 0.4 + y, z]));
  const { electric, magnetic } = await componentsAt(await simulate(model, CPU), cartesianPoints(places));
  const curl = [0, 1].map((part) =>
    (electric[10 + part] - electric[16 + part] - electric[20 + part] + electric[26 + part]) / (2 * step)
  );
  close(relativeDifference(curl, [2 * Math.PI * ETA * magnetic[1], -2 * Math.PI * ETA * magnetic[0]]), 0, 0.005);
});

Deno.test("over the sea, the directivity and the efficiency count the power that reaches the sky", async () => {
  const sea = { z: 0, medium: { permittivity: 81, conductivity: 5 } },
    upright = [dipole("electric", [0, 0, 0.1], [0, 0, 1])];
  const step = 0.01, thetas = Array.from({ length: 90 / step }, (_, i) => (i + 0.5) * step);
  const levels = intensities(
    fresnelField(upright, FREQUENCY, sea, sphericalPoints(Float64Array.from(thetas.flatMap((theta) => [theta, 0])))),
  );
  const power = levels.reduce((sum, level, i) => sum + level * Math.sin(thetas[i] * DEGREE), 0) * 2 * Math.PI * step *
    DEGREE;

  const { figures, efficiency } = await analyse(await simulate(caseOf(upright, sea), CPU), {
    calibration: { scale: 1e-5 },
  });
  close(figures.directivityDbi.value, decibels(4 * Math.PI * Math.max(...levels) / power), 0.003);
  close(figures.peakTheta.value, thetas[levels.indexOf(Math.max(...levels))], 0.05);
  close(efficiency.value / (1e-5 * power / (4 * Math.PI)), 1, 1e-3);
});

const BODY = { platform: { mesh: boxMesh([0, 0, 0.17], [0.8, 0.4, 0.2], 0.2), remesh: false } };
const ROOF = [dipole("electric", [0.2, 0, 0.6], [1, 0, 1])];

Deno.test("a ground of air is free space, and one that conducts well is metal", async () => {
  const fieldOver = async (ground) =>
    (await (await simulate(caseOf(ROOF, ground, BODY), CPU)).fieldAt(
      sphericalPoints(Float64Array.of(0, 0, 50, 30, 70, 200)),
    )).values;
  close(
    relativeDifference(await fieldOver({ z: 0, medium: { permittivity: 1 } }), await fieldOver(undefined)),
    0,
    1e-4,
  );
  close(
    relativeDifference(await fieldOver({ z: 0, medium: { conductivity: 3e4 } }), await fieldOver({ z: 0 })),
    0,
    0.006,
  );
  await assert.rejects(buildModel(caseOf(ROOF, { ...SOIL, z: 0.06 }, BODY)), /only 0.01 m over the ground/);
  await assert.rejects(buildModel(caseOf(ROOF, { ...SOIL, z: 0.07 }, BODY)), /touches the ground/);
});

Deno.test("a fit over soil, and one that is taken there from a metal floor, have the field over soil", async () => {
  const mounted = { ...BODY, boxes: [{ center: [0.2, 0, 0.6], size: [0.3, 0.3, 0.3], maxEdge: 0.15 }] };
  const scan = aboveGround(sphereGrid(15, 3), SOIL),
    fitOver = async (ground) => {
      const spec = caseOf(ROOF, ground, mounted), truth = await simulate(spec, CPU);
      const fit = await reconstruct(await buildBasis(spec, CPU), await truth.fieldAt(scan), CPU);
      return { fit, exact: (await truth.fieldAt(SKY)).values };
    };
  const [soil, metal] = [await fitOver(SOIL), await fitOver({ z: SOIL.z })];
  const [moved] = await overGround([metal.fit], SOIL.medium, CPU);

  assert(relativeDifference(metal.exact, soil.exact) > 0.3);
  for (const fit of [soil.fit, moved]) close(relativeDifference((await fit.fieldAt(SKY)).values, soil.exact), 0, 0.005);
  const { figures } = await analyse(moved);
  close(figures.directivityDbi.value, (await analyse(soil.fit)).figures.directivityDbi.value, 0.03);
});
