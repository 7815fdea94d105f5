// Bodies that have no series: what must hold of any.
import assert from "node:assert/strict";
import { ETA, SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { add, scale } from "../../lib/common/vector.ts";
import { joinMeshes, selectTriangles, triangleAt } from "../../lib/geometry/mesh.ts";
import { boxMesh, plateMesh } from "../../lib/geometry/shapes.ts";
import { radiatedPower } from "../../lib/pattern/directivity.ts";
import { aboveGround } from "../../lib/pattern/ground.ts";
import { analyse, simulate, sphereGrid } from "../../mod.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { withImageDipoles, withImageMesh } from "../support/floor.ts";
import { placed } from "../support/meshes.ts";
import {
  below,
  BLOCK,
  BLOCK_ON_PLATE,
  CABIN,
  caseOf,
  difference,
  farField,
  GLASS,
  GRID,
  PLATE,
  RUBBER,
  SOURCE,
  withPart,
} from "./support.ts";

const FREE = dipoleField([SOURCE], SPEED_OF_LIGHT, GRID);
const window = (material) => ({ parts: ["window"], ...material });
const block = (solid) => [{ parts: ["block"], solid }];

/** Points that read E along a dipole, a little way to either side of it. */
const beside = ({ position, direction }, gap = 0) => ({
  zone: "near",
  positions: Float64Array.from([-gap, gap].flatMap((step) => add(position, scale(direction, step)))),
  polarisations: Float64Array.of(...direction, ...direction),
  positionOf: Uint32Array.of(0, 1),
});

/** In watts: what the source would radiate alone, less ½·Re(p*·E) of the field that comes back to it. */
async function powerDelivered(simulation) {
  const points = beside(SOURCE, 0.02), [moment] = SOURCE.amplitude;
  const total = (await simulation.fieldAt(points)).values, own = dipoleField([SOURCE], SPEED_OF_LIGHT, points).values;
  return ETA * Math.PI / 3 * moment ** 2 - moment * (total[0] - own[0] + total[2] - own[2]) / 4;
}

const BODIES = {
  "a clear block on a plate": [BLOCK_ON_PLATE, block({ permittivity: 2 }), false],
  "a lossy block on a plate": [BLOCK_ON_PLATE, block({ permittivity: 2, lossTangent: 1 }), true],
  "a clear pane": [PLATE, [{ layers: [{ permittivity: 9, thickness: 0.03 }] }], false],
  "a plate with one face coated": [PLATE, [{
    layers: [{ ...RUBBER, permeability: 3, magneticLossTangent: 0.5 }],
    backing: "metal",
  }], true],
  "a coated cabin with a lossy window": [CABIN, [
    window({ layers: [{ ...GLASS, lossTangent: 0.5 }] }),
    { parts: ["body"], layers: [RUBBER], backing: "metal" },
  ], true],
  "a cabin with a window that absorbs": [CABIN, [window({ absorber: true })], true],
};

for (const [name, [mesh, materials, isLossy]] of Object.entries(BODIES)) {
  Deno.test(`${name}: power balances, and reciprocity holds`, async () => {
    const simulation = await simulate(caseOf(mesh, materials)), delivered = await powerDelivered(simulation);
    const radiated = radiatedPower(await simulation.fieldAt(sphereGrid(10)));
    below(Math.abs((radiated + simulation.absorbedPower) / delivered - 1), 0.003);
    assert.equal(simulation.absorbedPower > 0.01 * delivered, isLossy);
    below(Math.abs((await analyse(simulation)).platformEfficiency.value - radiated / delivered), 0.003);

    const other = dipole("electric", [-0.5, 0.2, 0.25], [2, -1, 1], SOURCE.amplitude);
    const back = await farField(caseOf(mesh, materials, { sources: [other] }), {}, beside(SOURCE));
    below(relativeDifference(back.values, (await simulation.fieldAt(beside(other))).values), 1e-3);
  });
}

Deno.test("a layer of air and a solid of air change nothing, alone or joined to metal", async () => {
  const air = { permittivity: 1 }, layers = [{ ...air, thickness: 0.02 }];
  below(difference(await farField(caseOf(CABIN, [{ layers }])), FREE), 1e-4);
  below(difference(await farField(caseOf(CABIN, [{ solid: air }])), FREE), 0.002);

  const metalOf = (mesh, part) => selectTriangles(mesh, (t) => mesh.partNames[mesh.parts[t]] !== part);
  below(
    difference(await farField(caseOf(CABIN, [window({ layers })])), await farField(caseOf(metalOf(CABIN, "window")))),
    1e-4,
  );
  const bare = await farField(caseOf(metalOf(BLOCK_ON_PLATE, "block")));
  below(difference(await farField(caseOf(BLOCK_ON_PLATE, block(air))), bare), 1e-4);
  const nearly = [{ parts: ["block", "patch"], solid: { permittivity: 1.0001 } }];
  below(difference(await farField(caseOf(BLOCK_ON_PLATE, nearly)), await farField(caseOf(PLATE))), 0.002);
});

Deno.test("a thin pane is the same as layers and as a solid", async () => {
  const pane = { permittivity: 4, lossTangent: 0.1, permeability: 2 }, thickness = 0.02;
  const slab = await farField(caseOf(boxMesh([0, 0, 0], [0.5, 0.5, thickness], 0.05), [{ solid: pane }]));
  const sheet = await farField(caseOf(plateMesh(0.5, 0.5, 0.1), [{ layers: [{ ...pane, thickness }] }]));
  below(difference(sheet, slab), 0.05 * difference(FREE, slab));
});

Deno.test("a plate's coating faces the antenna however it is wound, and is the same as a solid on the metal", async () => {
  const lossy = { permittivity: 3, permeability: 2, magneticLossTangent: 1 }, thickness = 0.02;
  const top = placed(plateMesh(0.5, 0.5, 0.05), "plate"),
    materials = [{ layers: [{ ...lossy, thickness }], backing: "metal" }];
  const slab = withPart(boxMesh([0, 0, -thickness / 2], [0.5, 0.5, thickness], 0.05), "metal", ([, , z]) => z < -0.019);
  const truth = await farField(caseOf(slab, [{ parts: [slab.partNames[0]], solid: lossy }]));
  const effect = difference(await farField(caseOf(top)), truth);
  for (const triangles of [top.triangles, top.triangles.toReversed()]) {
    below(difference(await farField(caseOf({ ...top, triangles }, materials)), truth), 0.3 * effect);
  }
});

Deno.test("a solid in two halves is the same as the whole, and a face may be written twice", async () => {
  const solid = { permittivity: 2, lossTangent: 0.2 },
    half = (name, x) => placed(boxMesh([x, 0, 0], [0.2, 0.2, 0.2], 0.1), name);
  const whole = await farField(caseOf(boxMesh([0, 0, 0], [0.4, 0.2, 0.2], 0.1), [{ solid }]));
  const right = half("right", 0.1), open = selectTriangles(right, (t) => triangleAt(right, t).some(([x]) => x > 0));
  const halves = [{ parts: ["left"], solid }, { parts: ["right"], solid: { ...solid, permittivity: 2.00001 } }];
  below(difference(await farField(caseOf(joinMeshes([half("left", -0.1), open]), halves)), whole), 5e-4);

  const footprint = withPart(PLATE, "block", ([x, y]) => Math.max(Math.abs(x), Math.abs(y)) < 0.21);
  const twice = joinMeshes([selectTriangles(footprint, (t) => footprint.parts[t] === 1), BLOCK_ON_PLATE]);
  const once = await farField(caseOf(BLOCK_ON_PLATE, block(solid)));
  below(difference(await farField(caseOf(twice, block(solid))), once), 1e-3);
});

Deno.test("a solid, a sheet and a coating on the floor are half of their mirrored problems", async () => {
  const ground = { z: 0 }, points = aboveGround(GRID, ground), parts = ["block"];
  const solid = { permittivity: 2, lossTangent: 0.3 };
  for (const material of [{ solid }, { layers: [GLASS] }, { layers: [RUBBER], backing: "metal" }]) {
    const materials = [{ parts, ...material }], sources = withImageDipoles([SOURCE], 0);
    const mirrored = await farField(caseOf(withImageMesh(BLOCK, 0), materials, { sources }), {}, points);
    below(difference(await farField(caseOf(BLOCK, materials, { ground }), {}, points), mirrored), 0.003);
  }
});

Deno.test("the fast solver carries a long solid's inner waves, which plane waves cannot", async () => {
  const spec = caseOf(boxMesh([0, 0, 0], [4, 0.1, 0.1], 0.1), [{ solid: { permittivity: 2 } }]);
  const fast = await farField(spec, { solver: "fast", onWarning: assert.fail });
  below(difference(fast, await farField(spec)), 1e-3);
});

Deno.test("a source close to a window, or behind it, is solved on a mesh refined for it", async () => {
  const near = dipole("electric", [0.02, 0.01, 0.12], [1, 0, 1]), far = dipole("electric", [0.3, 0.2, 0.8], [1, 1, 0]);
  const materials = [window({ layers: [GLASS] })];
  const out = await farField(caseOf(CABIN, materials, { sources: [near] }), {}, beside(far));
  const within = await farField(caseOf(CABIN, materials, { sources: [far] }), {}, beside(near));
  below(relativeDifference(out.values, within.values), 0.1);
});
