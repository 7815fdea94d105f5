import assert from "node:assert/strict";
import { join } from "node:path";
import { readCase } from "../../../lib/formats/case.ts";
import { readMesh } from "../../../lib/formats/mesh/read.ts";
import { boundsOf, meshArea } from "../../../lib/geometry/mesh.ts";
import { summariseCase } from "../../../lib/geometry/summary.ts";
import { assertNear, badInput, hasGmsh, inFolder } from "../../support/meshes.ts";

Deno.test(
  "a STEP model is meshed for the wavelength, in the unit of its own numbers",
  { ignore: !hasGmsh },
  () =>
    inFolder(async (folder) => {
      const script = join(folder, "block.geo"), model = join(folder, "block.step");
      await Deno.writeTextFile(script, 'SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 100, 60, 40};\n');
      await new Deno.Command("gmsh", { args: [script, "-0", "-o", model] }).output();
      await Deno.writeTextFile(
        join(folder, "case.toml"),
        'frequency = "3 GHz"\n[platform]\nmesh = "block.step"\nunits = "mm"\n',
      );
      const platform = (await summariseCase(await readCase(join(folder, "case.toml")))).platform!;
      assert.ok(platform.closed);
      assertNear(platform.area, 0.0248, 1e-9);
      assertNear(platform.edges.mean, 0.01, 0.002);

      const text = await Deno.readTextFile(model);
      await Deno.writeTextFile(model, text.replaceAll(".MILLI.,.METRE.", "$,.METRE."));
      assertNear(boundsOf((await readMesh(model)).vertices).max, [100, 60, 40], 1e-6);
      const inInches = text.replace(
        /\( LENGTH_UNIT\(\) NAMED_UNIT\(\*\) SI_UNIT\(.MILLI.,.METRE.\) \);/,
        "( CONVERSION_BASED_UNIT('inch',#9001) LENGTH_UNIT() NAMED_UNIT(#9002) );\n" +
          "#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9003);\n" +
          "#9002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n#9003 = $&",
      );
      assert.notEqual(inInches, text);
      await Deno.writeTextFile(model, inInches);
      assertNear(boundsOf((await readMesh(model)).vertices).max, [100, 60, 40], 1e-6);

      const metre = "#9000 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.) );";
      const byFactor = inInches.replace("'inch'", "'MM'").replace("(25.4),#9003", "(1.E-3),#9000");
      for (const variant of [text, byFactor]) {
        await Deno.writeTextFile(model, variant.replace("DATA;", () => `DATA;\n${metre}`));
        assertNear(boundsOf((await readMesh(model)).vertices).max, [100, 60, 40], 1e-6);
      }

      await Deno.writeTextFile(model, inInches);
      await assert.rejects(
        readCase(join(folder, "case.toml")),
        badInput(/says that it is in inches, but `units` says mm.*\n.*`scale = 0.03937/),
      );

      await Deno.writeTextFile(model, text.replace(/#\d+ = PLANE\(.*;/, ""));
      await assert.rejects(readMesh(model), badInput(/could not read and mesh the whole model/));
      await Deno.writeTextFile(model, text.slice(0, text.length / 2));
      await assert.rejects(readMesh(model), badInput(/ends before/));
    }),
);

Deno.test(
  "gmsh's own files give a block's skin, without the walls between partitions",
  { ignore: !hasGmsh },
  () =>
    inFolder(async (folder) => {
      const script = join(folder, "block.geo");
      await Deno.writeTextFile(script, 'SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 100, 60, 40};\n');
      const exports = {
        "text.msh": "-3 -part 2",
        "binary.msh": "-3 -part 3 -bin",
        "free.bdf": "-2 -setnumber Mesh.BdfFieldFormat 0",
        "large.bdf": "-3 -order 2 -setnumber Mesh.BdfFieldFormat 2",
        "curved.unv": "-3 -order 2",
        "nine_nodes.unv": "-2 -order 2 -setnumber Mesh.RecombineAll 1",
        "first.msh": "-3 -format msh1",
        "fourth.msh": "-3 -format msh40",
        "sixth_order.msh": "-2 -order 6 -bin",
        "medit.mesh": "-3",
      };
      for (const [name, options] of Object.entries(exports)) {
        await new Deno.Command("gmsh", { args: [script, ...options.split(" "), "-o", join(folder, name)] }).output();
        assertNear(meshArea(await readMesh(join(folder, name), { onWarning: assert.fail })), 24_800, 1e-6);
      }
    }),
);

Deno.test("the user's gmsh options change nothing", { ignore: !hasGmsh }, () =>
  inFolder(async (folder) => {
    await Deno.writeTextFile(join(folder, ".gmsh-options"), "Mesh.ScalingFactor = 5;\n");
    await Deno.writeTextFile(join(folder, "plate"), igesPlate("2,2HMM"));
    Deno.env.set("GMSH_HOME", folder);
    const mesh = await readMesh(join(folder, "plate")).finally(() => Deno.env.delete("GMSH_HOME"));
    assertNear(meshArea(mesh), 12, 1e-6);
  }));

/** A rectangle of 4 × 3 as one bilinear patch, in the unit that IGES gives this flag and name. */
function igesPlate(unit: string): string {
  const columns = (...fields: (number | string)[]): string => fields.map((field) => `${field}`.padStart(8)).join("");
  const sections = {
    S: ["a plate"],
    G: ["1H,,1H;,4Ha, b,5Hplate,1Hx,1Hx,32,38,6,308,15,1Hx,1.0,", `${unit},1,0.1,15H20240101.000000,1E-6,4.0,,,11,0;`],
    D: [columns(128, 1, 0, 0, 0, 0, 0, 0, "00000000"), columns(128, 0, 0, 2, 0)],
    P: [
      "128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,",
      "0.,0.,0.,4.,0.,0.,0.,3.,0.,4.,3.,0.,0.,1.,0.,1.;",
    ]
      .map((line) => line.padEnd(64) + columns(1)),
    T: ["S      1G      2D      2P      2"],
  };
  return Object.entries(sections)
    .flatMap(([letter, lines]) => lines.map((line, i) => `${line.padEnd(72)}${letter}${`${i + 1}`.padStart(7)}\n`))
    .join("");
}

Deno.test(
  "an IGES model is meshed in the unit of its own numbers",
  { ignore: !hasGmsh },
  () =>
    inFolder(async (folder) => {
      for (const unit of ["1,4HINCH", "2,2HMM", "6,1HM"]) {
        await Deno.writeTextFile(join(folder, "plate"), igesPlate(unit));
        assertNear(meshArea(await readMesh(join(folder, "plate"))), 12, 1e-6);
      }
    }),
);

Deno.test("without gmsh, a CAD file is refused with the way to install it", () =>
  inFolder(async (folder) => {
    const model = join(folder, "block.step"), reader = import.meta.resolve("../../../lib/formats/mesh/read.ts");
    await Deno.writeTextFile(model, "ISO-10303-21;\nEND-ISO-10303-21;\n");
    const script = `await (await import(${
      JSON.stringify(reader)
    })).readMesh(Deno.args[0]).catch((error) => console.log(error.message))`;
    const { stdout } = await new Deno.Command(Deno.execPath(), { args: ["eval", script, model], env: { PATH: folder } })
      .output();
    assert.match(
      new TextDecoder().decode(stdout),
      /block.step.*gmsh, which is not installed.*\n.*apt-get install gmsh/,
    );
  }));
