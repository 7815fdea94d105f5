// Layered spheres of unit radius against their series.
import assert from "node:assert/strict";
import { ETA, SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { joinMeshes } from "../../lib/geometry/mesh.ts";
import { simulate } from "../../mod.ts";
import { placed } from "../support/meshes.ts";
import { MIE_WAVE, mieAbsorption, mieFarField, mieMesh } from "../support/mie.ts";
import { below, caseOf, difference, GRID } from "./support.ts";

const KA = 2;

/** A medium as a case gives it, and as the series does. */
const medium = ([re, im], [muRe, muIm] = [1, 0]) => ({
  given: { permittivity: re, lossTangent: -im / re, permeability: muRe, magneticLossTangent: -muIm / muRe },
  exact: { permittivity: [re, im], permeability: [muRe, muIm] },
});

/** Layers from the outside in, each with its medium and its thickness. */
function layered(stack, backing?) {
  const whole = stack.reduce((sum, [, thickness]) => sum + thickness, 0);
  let radius = 1 - whole;
  return {
    mesh: mieMesh(backing ? 1 : 1 - whole / 2, 5),
    materials: [{ layers: stack.map(([{ given }, thickness]) => ({ ...given, thickness })), backing }],
    wall: [
      { radius, metal: !!backing },
      ...stack.toReversed().map(([{ exact }, thickness]) => ({ ...exact, radius: radius += thickness })),
    ],
  };
}

const glass = medium([6.5, -0.13]), plastic = medium([2.5, -0.2]), ferrite = medium([17, -0.4], [3.3, -1.7]);
const tissue = medium([45, -18]), carbon = medium([1, -7.5e4]);
const ball = ({ given, exact }) => ({
  mesh: mieMesh(1, 4),
  materials: [{ solid: given }],
  wall: [{ ...exact, radius: 1 }],
});
const nested = (materials, core) => ({
  mesh: joinMeshes([placed(mieMesh(1, 4), "outer"), placed(mieMesh(0.6, 3), "inner")]),
  materials,
  wall: [{ ...core, radius: 0.6 }, { ...plastic.exact, radius: 1 }],
  ka: 1.1,
});
const outer = { parts: ["outer"], solid: plastic.given };

const SPHERES = {
  "a glass radome": { ...layered([[glass, 0.05]]), limit: 0.01 },
  "two unlike layers": { ...layered([[glass, 0.05], [plastic, 0.05]]), limit: 0.015 },
  "a magnetic sheet": { ...layered([[ferrite, 0.03]]), limit: 0.01 },
  "a shell of carbon fibre": { ...layered([[carbon, 0.04]]), limit: 0.01 },
  "a coating": { ...layered([[plastic, 0.03], [ferrite, 0.02]], "metal"), limit: 0.015 },
  "an absorber": { mesh: mieMesh(1, 5), materials: [{ absorber: true }], wall: { impedance: [ETA, 0] }, limit: 0.005 },
  "a ball of tissue": { ...ball(tissue), ka: 0.9 },
  "a magnetic ball": { ...ball(medium([3, -0.3], [2, -1])), ka: 1.1 },
  "a ball that conducts": { ...ball(medium([1, -900])), ka: 1.5 },
  "a thick shell": nested([{ solid: plastic.given }], {}),
  "a ball of metal in a solid": nested([outer], { metal: true }),
  "one solid in another": nested([outer, { parts: ["inner"], solid: glass.given }], glass.exact),
};

async function solve({ mesh, materials, ka = KA }, options = {}) {
  const spec = caseOf(mesh, materials, { frequencies: [ka * SPEED_OF_LIGHT / (2 * Math.PI)], sources: [] });
  const simulation = await simulate(spec, { planeWave: MIE_WAVE, ...options });
  return { ...simulation, field: await simulation.fieldAt(GRID) };
}

for (const [name, sphere] of Object.entries(SPHERES)) {
  Deno.test(`${name} scatters and absorbs as its series does`, async () => {
    const { ka = KA, wall, limit = 0.003 } = sphere, { field, absorptionCrossSection } = await solve(sphere);
    below(difference(field, mieFarField(ka, GRID, wall)), limit);
    below(Math.abs(absorptionCrossSection / mieAbsorption(ka, wall) - 1), 0.04);
  });
}

Deno.test("a lossy solid is the same on the CPU, and under the fast solver", async () => {
  const sphere = { ...ball(medium([3, -1], [2, -1])), mesh: mieMesh(1, 3), ka: 0.7 };
  const { field } = await solve(sphere, { backend: "cpu" });
  below(difference(field, mieFarField(0.7, GRID, sphere.wall)), 0.003);
  below(difference((await solve(sphere)).field, field), 1e-4);
  below(difference((await solve(sphere, { solver: "fast" })).field, field), 3e-3);
});

Deno.test("a coating and an absorber take CFIE, and the preconditioner whose cost is linear", async () => {
  for (const sphere of [SPHERES["a coating"], SPHERES["an absorber"]]) {
    const { field } = await solve(sphere, { preconditioner: "local", formulation: "cfie", onWarning: assert.fail });
    below(difference(field, mieFarField(KA, GRID, sphere.wall)), 0.02);
  }
});
