import assert from "node:assert/strict";
import { compareFields, readField, readFields, sphereGrid } from "../../mod.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { CASE, FREQUENCY, workedExample } from "../support/worked_example.ts";

const PLATE = CASE.slice(0, CASE.indexOf("[box]"));
const SOURCE = '[[source]]\nfile = "a.source"\n';

Deno.test("a source is saved, inspected, converted, and simulated with a second", async () => {
  using folder = await workedExample();
  const gain = "--gain-standard standard.csv --standard-gain 1.76";
  const fit = await folder.json(`reconstruct x.basis scan.csv -o far.csv --step 30 --source a.source ${gain}`);
  const { kind, frequencies_hz, calibrated, estimated_error } = await folder.json("inspect a.source");
  assert.deepEqual([kind, frequencies_hz, calibrated, estimated_error], [
    "source",
    [FREQUENCY],
    true,
    fit.source.estimated_error,
  ]);

  await folder.json("convert a.source -o a.sph");
  await folder.json("convert a.sph -o alone.csv --step 15");
  const truth = dipoleField([dipole("electric", [0.01, 0, 0.03], [1, 0, 0], [1e-3, 0])], FREQUENCY, sphereGrid(15));
  assert.ok(compareFields(await readField(folder.file("alone.csv")), truth).total < 0.015);
  assert.deepEqual((await folder.json("convert a.source -o a.efe")).files, ["a.efe", "a.hfe"]);

  folder.write("one.toml", PLATE + SOURCE);
  const again = await folder.json("simulate one.toml -o again.csv --step 30 --reference reference.csv");
  assert.ok(again.error.total < 0.005 && Math.abs(again.gain_dbi - fit.gain_dbi) < 0.05);
  folder.write("two.toml", `${PLATE}${SOURCE}${SOURCE}offset = [0, 0.05, 0]\nname = "<b>"\n`);
  const two = await folder.json("simulate two.toml -o two.csv --step 30 --report two.html --coupling two.s2p");
  const [, , , re, im] = folder.read("two.s2p").trim().split("\n").at(-1).split(" ").map(Number);
  assert.ok(Math.abs(10 * Math.log10(re ** 2 + im ** 2) - two.coupling_db[0][1]) < 1e-9);
  assert.deepEqual([two.source_names, two.coupling_db[0][0], two.coupling_db[1][0]], [
    ["a", "<b>"],
    null,
    two.coupling_db[0][1],
  ]);
  assert.ok(
    folder.read("two.html").includes("Between the antennas") && !folder.read("two.html").includes(">a</th><td><b>"),
  );
});

Deno.test("placements are ranked, written by name, and reported, and one that cuts the plate is left out", async () => {
  using folder = await workedExample();
  folder.write("one.toml", PLATE + SOURCE.replace("a.source", "x.source"));
  folder.write("rows.csv", "name;offset_x_mm;offset_y_mm;offset_z_mm\nhigh;0;0;20\nsunk;0;0;-25\nlow;0;0;-5\n");
  const { results, warnings } = await folder.json(
    "simulate one.toml --placements rows.csv --region 0:30 -o all.csv --step 30 --report all.html",
  );
  assert.deepEqual(results.map(({ name, rank }) => [name, rank]), [["high", 2], ["sunk", null], ["low", 1]]);
  assert.ok(results[2].region.mean_dbi > results[0].region.mean_dbi + 5);
  assert.match(warnings.join(), /"sunk" cuts or touches the platform/);
  assert.deepEqual((await readFields(folder.file("all.csv"))).map(({ port }) => port), ["high", "low"]);
  assert.match(folder.read("all.html"), /Best placement[^]*left out/);
});

Deno.test("a sweep and a transform save every frequency, and a band is simulated from either", async () => {
  using folder = await workedExample();
  const band = 'frequencies = ["2.8 GHz", "3.2 GHz"]';
  folder.write("two.toml", CASE.replace(/^frequency.*/, band));
  folder.write("free.toml", `${band}\n${CASE.slice(CASE.indexOf("[[source]]"))}`);
  folder.write("placed.toml", PLATE.replace(/^frequency.*/, band) + SOURCE);
  await folder.json("simulate two.toml --step 15 -o truth.csv");
  await folder.json("simulate free.toml --step 20 --radius 0.5 -o alone.csv");
  for (const line of ["sweep two.toml band.csv -o band --step 30", "transform alone.csv -o far.csv --step 30"]) {
    await folder.json(`${line} --source a.source`);
    const { results } = await folder.json("simulate placed.toml -o again.csv --step 30 --reference truth.csv");
    assert.deepEqual(results.map(({ frequency_hz, error }) => [frequency_hz, error.total < 0.005]), [[2.8e9, true], [
      3.2e9,
      true,
    ]]);
  }
});

Deno.test("options that would do nothing, or cannot be met, are refused", async () => {
  using folder = await workedExample();
  const fit = "reconstruct x.basis scan.csv -o far.csv";
  const refusals = {
    "simulate case.toml": /Name one with -o/,
    "simulate case.toml -o x.csv --rank-by region.min_dbi": /without --placements/,
    "simulate case.toml --placements placements.csv --rank-by region.min_dbi": /Give --region/,
    "simulate case.toml -o x.csv --components y.csv": /those of a near field/,
    "convert x.source -o x.efe --step 5": /sets its own points/,
    [`${fit} --source x.source --method 2`]: /Method 2/,
    [`${fit} --aperture z=30 --report x.html`]: /far from the antenna/,
    [`${fit} --elements placements.csv`]: /not a table of elements/,
  };
  for (const [line, message] of Object.entries(refusals)) {
    const { code, stderr } = await folder.nearfar(line);
    assert.equal(code, 2, line);
    assert.match(stderr, message);
  }
});
