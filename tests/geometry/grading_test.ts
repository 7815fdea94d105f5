import assert from "node:assert/strict";
import { join } from "node:path";
import { simulate } from "../../lib/basis/simulate.ts";
import { distance, vectorAt } from "../../lib/common/vector.ts";
import { readCase } from "../../lib/formats/case.ts";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { buildModel } from "../../lib/geometry/case.ts";
import { sideLength, sideStart } from "../../lib/geometry/edges.ts";
import { gradedSizes } from "../../lib/geometry/grading.ts";
import { meshArea } from "../../lib/geometry/mesh.ts";
import { plateMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { assertNear, badInput, hasGmsh, inFolder } from "../support/meshes.ts";

/** A case at a wavelength of 100 mm. */
async function modelOf(folder, platform, antenna) {
  const file = join(folder, "case.toml");
  await Deno.writeTextFile(file, `frequency = 2997924580\n[platform]\nunits = "mm"\n${platform}\n${antenna}\n`);
  return await buildModel(await readCase(file), { onWarning: assert.fail });
}

/** The lengths of the sides that start at the chosen points. */
function sidesFrom({ platform: { mesh } }, chosen) {
  return [...mesh.triangles.keys()].filter((side) => chosen(vectorAt(mesh.vertices, sideStart(mesh, side))))
    .map((side) => sideLength(mesh, side));
}

const mean = (values) => values.reduce((a, b) => a + b) / values.length;

Deno.test("max_edge grades a moved mesh towards a moved box, and towards its rim", () =>
  inFolder(async (folder) => {
    await writeMesh(join(folder, "plate.obj"), plateMesh(800, 800, 400));
    const box = "[box]\ncenter = [0, 0, 0.03]\nsize = [0.04, 0.04, 0.04]\noffset = [1.2, 0, 0]";
    const graded = (sizes) => modelOf(folder, `mesh = "plate.obj"\noffset = [1, 0, 0]\nmax_edge = { ${sizes} }`, box);
    const model = await graded('near = "0.1 lambda", far = "30 mm", within = "1 lambda"');
    assertNear(meshArea(model.platform.mesh), 0.64, 1e-9);
    assertNear(mean(sidesFrom(model, (point) => distance(point, [1.2, 0, 0]) < 0.11)), 0.01, 0.001);
    assertNear(mean(sidesFrom(model, ([x]) => x < 0.6001)), 0.011, 0.002);
    assertNear(mean(sidesFrom(model, (point) => distance(point, [0.8, 0, 0]) < 0.1)), 0.03, 0.003);

    await assert.rejects(graded('near = 0.1, far = "0.2 lambda"'), badInput(/`near` is longer than `far`/, 2));
    await assert.rejects(graded('near = "1 mm"'), badInput(/`max_edge`.*\n.*far = /, 6));
    await assert.rejects(graded('near = "1 mm", far = "2 mm", withn = 1'), badInput(/max_edge.*\n.*within/, 6));
  }));

Deno.test("on a curved skin the size is the chord that has the given sag", () => {
  const sizes = gradedSizes(sphereMesh(2, 12), { near: 0.01, far: 1, within: 0, antennas: [], sag: 0.002 });
  assertNear(mean(sizes) / Math.sqrt(8 * 2 * 0.002), 1, 0.2);
});

Deno.test(
  "a CAD model is graded by default, and beats an even mesh that has more unknowns",
  { ignore: !hasGmsh },
  () =>
    inFolder(async (folder) => {
      const script = join(folder, "plate.geo");
      await Deno.writeTextFile(script, 'SetFactory("OpenCASCADE");\nRectangle(1) = {-150, -110, 0, 300, 220};\n');
      await new Deno.Command("gmsh", { args: [script, "-0", "-o", join(folder, "plate.step")] }).output();
      const source = '[[source]]\nkind = "electric"\nposition = [0.06, 0.02, 0.02]\nmoment = [0.5, 0.3, 1]';
      const solve = async (edge) => {
        const model = await modelOf(folder, `mesh = "plate.step"\n${edge ? `max_edge = ${edge}` : ""}`, source);
        return {
          model,
          unknowns: model.platform.rwg.count,
          far: await (await simulate(model)).fieldAt(sphereGrid(15)),
        };
      };
      const [graded, even, fine] = [await solve(), await solve(0.013), await solve(0.009)];
      assertNear(mean(sidesFrom(graded.model, (point) => distance(point, [0.06, 0.02, 0]) < 0.03)), 0.01, 0.002);
      assertNear(mean(sidesFrom(graded.model, (point) => distance(point, [-0.07, -0.02, 0]) < 0.03)), 0.02, 0.003);
      assert.ok(graded.unknowns < even.unknowns, `${graded.unknowns} and ${even.unknowns}`);
      assert.ok(compareFields(graded.far, fine.far).total < compareFields(even.far, fine.far).total);
    }),
);
