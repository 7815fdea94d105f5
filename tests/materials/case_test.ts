// Materials as a case file gives them, through the commands; and what is refused.
import assert from "node:assert/strict";
import { join } from "node:path";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { mediumAt } from "../../lib/geometry/medium.ts";
import { joinMeshes } from "../../lib/geometry/mesh.ts";
import { boxMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import { buildModel, estimateBasis, loadBasis, readCase, reconstruct, simulate, sphereGrid } from "../../mod.ts";
import { Folder, ROOT } from "../support/cli.ts";
import { dipole, relativeDifference } from "../support/dipoles.ts";
import { badInput, placed } from "../support/meshes.ts";
import { below, BLOCK, CABIN, caseOf, difference, GLASS, GRID, PLATE, RUBBER, withPart } from "./support.ts";

const PLATFORM = `frequency = "300 MHz"
[platform]
mesh = "all.obj"
units = "m"
`;

const MATERIALS = `[[material]]
parts = ["window"]
layers = [{ permittivity = { "200 MHz" = 6, "400 MHz" = 7 }, loss_tangent = 0.1, thickness = "20 mm" }]
[[material]]
parts = "lump"
solid = { permittivity = 3, conductivity = 0.02 }
`;

async function workshop() {
  const folder = new Folder(), lump = placed(boxMesh([0.35, 0, 0.4], [0.15, 0.15, 0.15], 0.08), "lump");
  await writeMesh(folder.file("all.obj"), joinMeshes([CABIN, lump]));
  return folder;
}

Deno.test("materials go through a basis, a plan, a fit, a saved source and its placements", async () => {
  using folder = await workshop();
  const source = '[[source]]\nkind = "electric"\nposition = [0.02, 0, 0.36]\nmoment = [1e-3, 0, 2e-3]\n';
  const box = "[box]\ncenter = [0, 0, 0.35]\nsize = [0.15, 0.15, 0.15]\n[scan]\nradius = 2\n";
  folder.write("case.toml", PLATFORM + MATERIALS + box + source);
  const basis = await folder.json("basis case.toml -o x.basis");
  const inspected = await folder.json("inspect x.basis --report x.html");
  assert.deepEqual(inspected.materials, [
    { part: "body", kind: "metal", description: "metal" },
    { part: "window", kind: "sheet", description: "a sheet, 20 mm of ε = 6.5 − 0.65j" },
    { part: "lump", kind: "solid", description: "solid, of ε = 3 and σ = 0.02 S/m" },
  ]);
  assert.match(folder.read("x.html"), /20 mm of ε = 6\.5/);
  assert.equal((await folder.json("inspect case.toml")).unknowns, basis.unknowns);

  await folder.json("plan x.basis --count 40 -o points.csv");
  await folder.json("simulate case.toml --at points.csv --snr 50 -o scan.csv");
  const truth = await folder.json("simulate case.toml --step 15 -o truth.csv");
  const fit = await folder.json(
    "reconstruct x.basis scan.csv -o far.csv --step 15 --reference truth.csv --source a.source",
  );
  below(fit.error.total, 0.005);
  below(truth.platform_efficiency, 0.97);
  below(Math.abs(fit.platform_efficiency - truth.platform_efficiency), 0.01);

  folder.write("again.toml", `${PLATFORM}${MATERIALS}[[source]]\nfile = "a.source"\n`);
  folder.write("rows.csv", "name,offset_x_m,offset_y_m,offset_z_m\nsame,0,0,0\nsunk,0.35,0,0.05\nhigh,0,0,0.4\n");
  below((await folder.json("simulate again.toml -o again.csv --step 15 --reference truth.csv")).error.total, 0.01);
  const { results } = await folder.json("simulate again.toml --placements rows.csv --rank-by platform_efficiency");
  assert.deepEqual(results.map(({ rank }) => rank), [2, null, 1]);
  below(Math.abs(results[0].platform_efficiency - truth.platform_efficiency), 0.01);
});

// The fixture stands for users' files, and is never written again. It has every block of unknowns.
Deno.test("a basis of format 3 opens with its materials, and its currents still mean what they did", async () => {
  const basis = await loadBasis(join(ROOT, "fixtures", "format-3.basis")), truth = await simulate(basis.model);
  const kinds = basis.model.platform.materials.map(({ kind }) => kind);
  assert.deepEqual(kinds, ["metal", "sheet", "solid", "metal", "coating"]);

  const fit = await reconstruct(basis, await truth.fieldAt(sphereGrid(20, 2)));
  below(difference(await fit.fieldAt(GRID), await truth.fieldAt(GRID)), 2e-3);
  below(relativeDifference(fit.currents().platform, truth.platformCurrent), 0.05);
  below(Math.abs(fit.absorbedPower / truth.absorbedPower - 1), 0.05);
});

Deno.test("a medium follows the frequency, by its conductivity and by its tables", () => {
  const medium = { permittivity: [[1e9, 4], [3e9, 2]], conductivity: 0.1 };
  // ε″ = σ/(ωε₀), with ε₀ = 8.854 pF/m.
  for (const [frequency, real] of [[1e9, 4], [2.5e9, 2.5], [3e9, 2]]) {
    const expected = [real, -0.1 / (2 * Math.PI * frequency * 8.8541878e-12)];
    below(relativeDifference(mediumAt(medium, frequency).permittivity, expected), 1e-7);
  }
});

Deno.test("a mistake in a [[material]] is named, with its line and a remedy", async () => {
  using folder = await workshop();
  const layer = (keys) => `layers = [{ ${keys} }]`, glass = 'permittivity = 6.5, thickness = "4 mm"';
  const mistakes = [
    ["parts = []", /`parts`.*not valid/, 6],
    ['parts = ["window"]', /does not say what it is/, 5],
    [`absorber = true\n${layer(glass)}`, /both `layers` and `absorber`/, 6],
    ['absorber = true\nbacking = "metal"', /`backing` applies only/, 7],
    [layer("permittivity = 6.5"), /`thickness`.*missing/, 6],
    [layer('thickness = "4 mm"'), /no `permittivity`/, 6],
    [layer('permitivity = 6.5, thickness = "4 mm"'), /Did you mean "permittivity"/, 6],
    [layer(`${glass}, loss_tangent = -0.02`), /`loss_tangent`.*\n.*zero or more/, 6],
    [layer(`${glass}, loss_tangent = 0.02, conductivity = 1`), /both `loss_tangent` and `conductivity`/, 6],
    ["solid = { permittivity = [45, -18] }", /a real number above zero/, 6],
    ['solid = { permittivity = { "1 GHz" = 4, "2 GHz" = 3 } }', /starts at 1 GHz.*no value for 300 MHz/, 6],
    [`parts = ["windo"]\n${layer(glass)}`, /Did you mean "window"/, 5],
    [`${layer(glass)}\n[[material]]\nparts = ["window"]\nabsorber = true`, /"window" is given two materials/, 7],
    [layer("permittivity = 6.5, thickness = 4"), /too thick on a surface.*\n.*bare number is in metres/, 5],
    [
      layer([[80, 8], [1.1, 50], [80, 8]].map(([e, mm]) => `permittivity = ${e}, thickness = "${mm} mm"`).join("}, {")),
      /too thick at 300 MHz.*\n.*both faces.*`solid`/,
      5,
    ],
    [
      'parts = ["window"]\nsolid = { permittivity = 3 }\n[[material]]\nparts = ["body"]\n' + layer(glass),
      /encloses no space/,
      5,
    ],
  ];
  for (const [keys, message, line] of mistakes) {
    folder.write("bad.toml", `${PLATFORM}[[material]]\n${keys}\n`);
    await assert.rejects(async () => buildModel(await readCase(folder.file("bad.toml"))), badInput(message, line));
  }
});

Deno.test("a solid may not hold a source, be laid on a mesh that it does not share, or touch a coating", async () => {
  const solid = { parts: ["block"], solid: { permittivity: 2 } }, standing = joinMeshes([PLATE, BLOCK]);
  const sources = [dipole("electric", [0, 0, 0.1], [0, 0, 1])];
  await assert.rejects(buildModel(caseOf(standing, [solid], { sources })), badInput(/inside a solid.*\n.*cavity/));

  const laid = joinMeshes([PLATE, placed(boxMesh([0.013, 0.017, 0.1], [0.2, 0.2, 0.2], 0.1), "block")]);
  await assert.rejects(buildModel(caseOf(laid, [solid])), badInput(/shares no mesh edges/));

  const coated = { parts: ["plate"], layers: [RUBBER], backing: "metal" };
  await assert.rejects(buildModel(caseOf(standing, [solid, coated])), badInput(/"plate" lies in a solid or against/));
});

Deno.test("a large closed body with a coating and windows that absorb takes CFIE, and one with glass does not", async () => {
  const mesh = withPart(placed(sphereMesh(5, 58), "body"), "window", ([, , z]) => z > 4);
  const formulationWith = async (...materials) => {
    const boxes = [{ center: [0, 0, 6], size: [0.2, 0.2, 0.2] }];
    const spec = caseOf(mesh, materials, { boxes, sources: [], frequencies: [SPEED_OF_LIGHT] });
    return (await estimateBasis(spec)).formulation;
  };
  const carbon = { parts: ["body"], layers: [{ conductivity: 1e3, thickness: 0.01 }], backing: "metal" };
  assert.equal(await formulationWith(carbon, { parts: ["window"], absorber: true }), "cfie");
  assert.equal(await formulationWith({ parts: ["window"], layers: [GLASS] }), "efie");
});
