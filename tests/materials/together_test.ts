// Materials with the other features, through the commands. A wavelength is a metre.
import assert from "node:assert/strict";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { boxMesh, plateMesh } from "../../lib/geometry/shapes.ts";
import { buildModel } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { dipole } from "../support/dipoles.ts";
import { placed } from "../support/meshes.ts";
import { below, CABIN, caseOf, PLATE, RUBBER, SOURCE, withPart } from "./support.ts";

const HEAD = 'frequency = "300 MHz"\n[platform]\nmesh = "all.obj"\nunits = "m"\n';
const BLOCK = placed(boxMesh([0, 0, 0.2], [0.2, 0.2, 0.2], 0.1), "block");

const sourceAt = (z) => `[[source]]\nkind = "electric"\nposition = [0, 0, ${z}]\nmoment = [1e-3, 0, 2e-3]\n`;
const boxAt = (z, more = "") => `[box]\ncenter = [0, 0, ${z}]\nsize = [0.1, 0.1, 0.1]\n${more}\n[scan]\nradius = 3\n`;
const solid = (loss) => `[[material]]\nsolid = { permittivity = 1.5, loss_tangent = ${loss} }\n`;

/** The fit of a case's own simulated scan. */
async function fitOf(folder, tables, flags = "") {
  folder.write("case.toml", HEAD + tables);
  await folder.json("simulate case.toml --radius 3 --step 30 --snr 50 -o scan.csv --backend cpu");
  return await folder.json(`reconstruct case.toml scan.csv --step 15 -o far.csv --backend cpu ${flags}`.trim());
}

Deno.test("a fit withholds the platform's efficiency if a box is on a lossy material, or all but touches one", async () => {
  using folder = new Folder();
  await writeMesh(folder.file("all.obj"), BLOCK);
  const standing = boxAt(0.35, 'open = "-z"') + sourceAt(0.35);
  for (const antenna of [standing, boxAt(0.38) + sourceAt(0.38)]) {
    assert.match((await fitOf(folder, solid(0.5) + antenna)).withheld.platform_efficiency, /lossy material/);
  }
  below(0.999, (await fitOf(folder, solid(0) + standing)).platform_efficiency);
});

Deno.test("a solid and a wire go from a metal floor to the road, and the report says so", async () => {
  using folder = new Folder();
  await writeMesh(folder.file("all.obj"), BLOCK);
  const wire = "[[wire]]\npoints = [[0.3, 0, 0.1], [0.3, 0, 0.55]]\nradius = 1e-3\n";
  const tables = `${solid(0.2)}${wire}${boxAt(0.5)}${sourceAt(0.5)}[ground]\nz = 0\n`;
  folder.write("road.toml", `${HEAD}${tables}permittivity = 5\nconductivity = 0.01\n`);
  await folder.json("simulate road.toml --step 15 -o road.csv --backend cpu");

  below((await fitOf(folder, tables, "--over 5,0.01 --reference road.csv --report x.html")).error.total, 0.02);
  assert.match(folder.read("x.html"), /computed over ε = 5 and σ = 0\.01 S\/m; measured over metal/);
  assert.doesNotMatch(folder.read("x.html"), /Floor at z[^<]*<\/t[dh]><td[^>]*>metal/);
});

Deno.test("`outside` puts a coating on either side of a plate, however that is wound", async () => {
  using folder = new Folder();
  const coating = '[[material]]\nbacking = "metal"\n' +
    "layers = [{ permittivity = 3, permeability = 2, magnetic_loss_tangent = 1, thickness = 0.02 }]\n";
  const plate = plateMesh(0.5, 0.5, 0.1), absorbed = [];
  for (const [triangles, z] of [[plate.triangles, 1], [plate.triangles.toReversed(), 1], [plate.triangles, -1]]) {
    await writeMesh(folder.file("all.obj"), { ...plate, triangles });
    folder.write("case.toml", `${HEAD}${coating}outside = [0, 0, ${z}]\n${sourceAt(-0.2)}`);
    const result = await folder.json("simulate case.toml --plane-wave 0,0,theta --step 30 -o far.csv --backend cpu");
    absorbed.push(result.absorption_cross_section_m2);
  }
  below(Math.abs(absorbed[1] / absorbed[0] - 1), 0.01);
  below(absorbed[2], 0.6 * absorbed[0]);
});

Deno.test("a coating whose side is in doubt is warned of, and an `outside` that cannot be met is refused", async () => {
  const coating = { layers: [RUBBER], backing: "metal" }, under = dipole("electric", [0, 0, -0.3], [1, 0, 0]);
  const warningsOf = async (materials, sources) => {
    const warnings = [];
    await buildModel(caseOf(PLATE, materials, { sources }), { onWarning: (text) => warnings.push(text) });
    return warnings.join();
  };
  for (const sources of [[], [SOURCE, under]]) {
    assert.match(await warningsOf([coating], sources), /only because it is wound that way/);
    assert.equal(await warningsOf([{ ...coating, outside: [0, 0, -1] }], sources), "");
  }

  const halves = withPart(PLATE, "left", ([x]) => x < 0.01);
  const opposed = [["left", 1], ["plate", -1]].map(([part, z]) => ({ ...coating, parts: [part], outside: [0, 0, z] }));
  for (
    const [mesh, materials] of [
      [PLATE, [{ ...coating, outside: [1, 0, 0] }]],
      [CABIN, [{ ...coating, parts: ["window"], outside: [0, 0, -1] }]],
      [halves, opposed],
    ]
  ) await assert.rejects(buildModel(caseOf(mesh, materials)), /cannot face/);
});
