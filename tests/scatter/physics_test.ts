import assert from "node:assert/strict";
import { monostaticRcs, simulate } from "../../lib/basis/simulate.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { triangleCurrents } from "../../lib/geometry/current.ts";
import { trianglesOf } from "../../lib/integrals/near/triangles.ts";
import { joinMeshes } from "../../lib/geometry/mesh.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import { sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { placed } from "../support/meshes.ts";
import { MIE_WAVE, mieFarField, mieModel } from "../support/mie.ts";
import { currentError, findResonance } from "../support/resonance.ts";

const grid = sphereGrid(10);
const below = (value, limit) => assert.ok(value <= limit, `${value} is above ${limit}`);

async function mieError(ka, divisions, wall, options) {
  const simulation = await simulate(mieModel(ka, divisions, wall), { planeWave: MIE_WAVE, ...options });
  return compareFields(await simulation.fieldAt(grid), mieFarField(ka, grid, wall)).total;
}

Deno.test("a conducting sphere converges on its Mie series, on both backends", async () => {
  const coarse = await mieError(2, 3), fine = await mieError(2, 6);
  below(fine, 1e-3);
  below(fine, coarse / 4);
  below(Math.abs(await mieError(2, 3, undefined, { backend: "cpu" }) - coarse), 1e-5);
});

Deno.test("CFIE scatters as the Mie series does, in both solvers", async () => {
  for (const solver of ["dense", "fast"]) below(await mieError(3, 7, undefined, { formulation: "cfie", solver }), 5e-3);
});

Deno.test("impedance spheres and a resistive shell match their series, in both solvers", async () => {
  for (const wall of [{ impedance: [20, 5] }, { impedance: [150, -90] }, { impedance: [188, 40], sheet: true }]) {
    for (const solver of ["dense", "fast"]) below(await mieError(2.2, 6, wall, { solver }), 0.02);
  }
});

Deno.test("at the mesh's own resonance EFIE's currents are wrong, and CFIE's are not", async () => {
  const { ka, condition } = await findResonance(4);
  assert.ok(Math.abs(ka - 2.744) < 0.02 && condition > 1e4, `ka ${ka}, condition ${condition}`);
  const combined = await currentError(ka, 4, "cfie");
  below(combined, 1.5 * await currentError(2.5, 4, "cfie"));
  below(2 * combined, await currentError(ka, 4, "efie"));
});

Deno.test("a sphere's echo is the same from every side", async () => {
  const [re, im] = mieFarField(1.5, sphericalPoints(Float64Array.of(180, 0))).values;
  const echoes = await monostaticRcs(mieModel(1.5, 5), sphereGrid(60));
  for (const echo of echoes) below(Math.abs(echo / (4 * Math.PI * (re * re + im * im)) - 1), 0.01);
});

Deno.test("a closed conductor screens its outside from dipoles within it", async () => {
  const sources = [
    dipole("electric", [0.2, 0.1, 0.6], [1, 0, 1]),
    dipole("magnetic", [0, -0.3, 0], [0, 1, 2], [0, 400]),
  ];
  const model = { ...mieModel(2, 6), sources };
  for (const points of [grid, sphereGrid(20, 1.6)]) {
    const left = await (await simulate(model)).fieldAt(points), free = dipoleField(sources, model.frequency, points);
    below(Math.hypot(...left.values) / Math.hypot(...free.values), 5e-3);
  }
});

/** A plate with a fin along its middle, lit so that current must cross the junction. One wavelength is a metre. */
async function tee(cells, { gap = 0, reversed = false } = {}) {
  const fin = placed(plateMesh(0.3, 0.4, 0.1 / cells), "fin", [0, 0, 0.15 + gap], [0, 90, 0]);
  const parts = [placed(plateMesh(0.6, 0.4, 0.1 / cells), "plate"), fin];
  const mesh = joinMeshes(reversed ? parts.reverse() : parts);
  const spec = { frequencies: [SPEED_OF_LIGHT], platform: { mesh }, boxes: [], sources: [], scan: {} };
  const simulation = await simulate(spec, { planeWave: { theta: 70, phi: 20, polarisation: "theta" } });
  return { ...simulation, far: (await simulation.fieldAt(grid)).values };
}

Deno.test("a T-junction conserves current, and converges as its mesh is refined", async () => {
  const [coarse, middle, fine] = [await tee(1), await tee(2), await tee(4)];
  const steps = [relativeDifference(coarse.far, middle.far), relativeDifference(middle.far, fine.far)];
  below(steps[1], 0.6 * steps[0]);
  below(steps[1], 0.03);
  below(relativeDifference((await tee(2, { reversed: true })).far, middle.far), 1e-3);
  below(10 * steps[1], relativeDifference((await tee(2, { gap: 0.02 })).far, middle.far));

  // Kirchhoff's law, from the currents at the triangles' centres beside the junction: what leaves the two halves of the
  // plate enters the fin.
  const { platform } = fine.model, currents = triangleCurrents(platform, fine.platformCurrent);
  const { centres } = trianglesOf(platform), outflow = [0, 0], finward = [0, 0];
  for (let t = 0; t < centres.length / 3; t++) {
    const [x, , z] = centres.subarray(3 * t), reach = Math.hypot(x, z);
    if (reach > 0.025 / 2) continue;
    for (const part of [0, 1]) {
      outflow[part] += (x * currents[6 * t + part] + z * currents[6 * t + 4 + part]) / reach;
      finward[part] += z * currents[6 * t + 4 + part] / reach;
    }
  }
  below(Math.hypot(...outflow), 0.03 * Math.hypot(...finward));
});
