import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFields } from "../../lib/formats/field/read.ts";
import { sphereGrid, writeField } from "../../mod.ts";
import { AWKWARD, bandErrors, CHANNELS, interruptSweep, modified, statuses, sweep } from "../support/band.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { SCAN_RADIUS, workedExample } from "../support/worked_example.ts";

Deno.test("a local sweep redoes only what is unfinished or has changed", async (test) => {
  using folder = await workedExample();
  const scans = await readFields(folder.file("band.csv")), samples = `${AWKWARD}.csv`;
  await writeField(folder.file(samples), scans);
  const args = ["band.toml", samples, "--step", "10"], run = () => sweep(folder, [...args, "-o", AWKWARD]);
  const bases = CHANNELS.map((name) => `${AWKWARD}/${name}/model.basis`);

  await test.step("killed half-way, it resumes; a frequency that fails does not lose the rest", async () => {
    await interruptSweep(folder, AWKWARD, args, "SIGKILL");
    assert.ok(!existsSync(folder.file(`${AWKWARD}/3GHz/basis.json`)), "a job outlived its sweep");
    const first = modified(folder, [bases[0]]);
    Deno.mkdirSync(folder.file(`${AWKWARD}/3GHz/report.html`), { recursive: true });
    const result = await run();
    assert.deepEqual([result.code, statuses(result)], [1, ["done", "failed", "done"]]);
    assert.match(result.frequencies[1].failure!, /report\.html: This is a folder/);
    assert.deepEqual(modified(folder, [bases[0]]), first);
    const gathered = await readFields(folder.file(`${AWKWARD}/farfield.csv`));
    assert.deepEqual(gathered.map(({ frequency }) => frequency), [2.8e9, 3.2e9]);
    Deno.removeSync(folder.file(`${AWKWARD}/3GHz/report.html`));
  });

  await test.step("the far fields are those of the source, and the report links to each", async () => {
    const result = await run();
    assert.deepEqual([result.code, statuses(result)], [0, ["kept", "done", "kept"]]);
    const errors = await bandErrors(folder, "band.toml", `${AWKWARD}/farfield.csv`);
    assert.ok(errors.length === 3 && errors.every((error) => error < 2e-3), `${errors}`);
    for (const name of CHANNELS) assert.ok(folder.read(`${AWKWARD}/report.html`).includes(`${name}/report.html"`));
  });

  await test.step("a sweep of one frequency keeps the others, rebuilds a damaged basis, and loses no edit", async () => {
    const gathered = `${AWKWARD}/farfield.csv`,
      whole = folder.read(gathered),
      one = ["-o", AWKWARD, "--frequency", "3GHz"];
    const same = await sweep(folder, [...args, ...one]);
    assert.deepEqual([statuses(same), same.results.length, same.warnings], [["kept"], 3, []]);
    assert.equal(folder.read(gathered), whole);

    const bytes = Deno.readFileSync(folder.file(bases[1]));
    folder.write(bases[1], bytes.with(5000, bytes[5000] ^ 1));
    folder.write(gathered, `${whole}# Checked.\n`);
    const coarse = await sweep(folder, ["band.toml", samples, "--step", "30", ...one]);
    assert.deepEqual([coarse.code, statuses(coarse)], [0, ["done"]]);
    assert.match(coarse.warnings.join(" "), /2.8 GHz, 3.2 GHz are kept from a run with other inputs.*built again/s);
    const fields = await readFields(folder.file(gathered));
    assert.deepEqual(fields.map(({ positions }) => positions.length / 3), [19 * 36, 7 * 12, 19 * 36]);
    assert.equal(folder.read(`${AWKWARD}/farfield.kept.csv`), `${whole}# Checked.\n`);
  });

  await test.step("new readings at one frequency redo the band's fit, on the bases that it has", async () => {
    const built = modified(folder, bases);
    await writeField(folder.file(samples), scans.with(2, { ...scans[2], values: scans[2].values.map((x) => 2 * x) }));
    folder.write("band.toml", `# A comment changes nothing.\n${folder.read("band.toml")}`);
    assert.deepEqual(statuses(await run()), ["done", "done", "done"]);
    assert.deepEqual(modified(folder, bases), built);
    const [, , doubled] = await bandErrors(folder, "band.toml", `${AWKWARD}/farfield.csv`);
    assert.ok(Math.abs(doubled - 1) < 0.01);
  });

  await test.step("its table and its components are those of `reconstruct`", async () => {
    const outputs = (name) => `--table ${name}.csv --components ${name}-near.csv --radius 0.4m --step 30`;
    await folder.json(`reconstruct band.toml band.csv -o far.csv ${outputs("direct")}`);
    await sweep(folder, `band.toml band.csv ${outputs("swept")} -o`.split(" ").concat(AWKWARD));
    const column = (name, at) => folder.read(name).match(/^[-\d].*/gm).map((row) => +row.split(",")[at]);
    const linear = (name) => column(name, 3).map((level) => 10 ** (level / 10));
    assert.ok(relativeDifference(linear("swept.csv"), linear("direct.csv")) < 2e-3);
    assert.ok(relativeDifference(column("swept-near.csv", 3), column("direct-near.csv", 3)) < 1e-3);
    assert.deepEqual(column("swept-near.csv", 15), column("direct-near.csv", 15));
  });

  await test.step("a new [scan] keeps the solve, and a new box does not", async () => {
    const one = () => sweep(folder, [...args, "-o", AWKWARD, "--frequency", "3 GHz"]);
    const solve = () => JSON.parse(folder.read(`${AWKWARD}/3GHz/basis.json`)).summary.seconds;
    const original = solve();
    folder.write("band.toml", folder.read("band.toml").replace("[scan]", "[scan]\ntheta_max = 165"));
    assert.match((await one()).stdout, /"theta_max_deg":165/);
    assert.deepEqual(solve(), original);
    folder.write("band.toml", folder.read("band.toml").replace("size = [0.03,", "size = [0.028,"));
    assert.deepEqual(statuses(await one()), ["done"]);
    assert.notDeepEqual(solve(), original);
  });

  await test.step("a narrower band says what it leaves out of the gathered field", async () => {
    folder.write("band.toml", folder.read("band.toml").replace(/frequencies = .*/, 'frequencies = ["3 GHz"]'));
    assert.match((await run()).warnings.join(), /leaves 2.8 GHz, 3.2 GHz out of farfield.csv/);
  });
});

Deno.test("a band gets one motion, and a standard whose gain varies", async () => {
  using folder = await workedExample();
  const shift = "offset = [0.012, -0.008, 0.01]";
  const band = folder.read("band.toml").replace(`"3 GHz", `, "");
  folder.write("moved.toml", band.replace("[box]", `[box]\n${shift}`).replace("[platform]", `[platform]\n${shift}`));
  const [low, , high] = await readFields(folder.file("band.csv"));
  await writeField(folder.file("low.csv"), low);
  await writeField(folder.file("high.csv"), high);
  // With the antenna as its own standard, the gain that comes out is the table's.
  folder.write("gains.csv", "Frequency (GHz);Gain (dBi)\n2,0;4,0\n4,0;9,0\n");
  const gain = ["--gain-standard", "band.csv", "--standard-gain", "gains.csv"];
  const args = ["moved.toml", "high.csv", "low.csv", "-o", "out", "--step", "10", "--align", ...gain];

  const result = await sweep(folder, args);
  assert.deepEqual([result.code, statuses(result)], [0, ["done", "done"]]);
  const missed = result.alignment!.offset_m.map((found, axis) => found + [0.012, -0.008, 0.01][axis]);
  assert.ok(Math.hypot(...missed) < 0.003, `${missed}`);
  result.frequencies.forEach(({ gain_dbi }, i) => assert.ok(Math.abs(gain_dbi! - [6, 7][i]) < 0.05, `${gain_dbi}`));
  const errors = await bandErrors(folder, "band.toml", "out/farfield.csv");
  assert.ok(errors.every((error) => error < 0.01), `${errors}`);
  assert.deepEqual(statuses(await sweep(folder, args)), ["kept", "kept"]);
});

Deno.test("a sweep refuses bad input before it builds anything", async () => {
  using folder = await workedExample();
  const { frequency: _, ...unlabelled } = dipoleField(
    [dipole("electric", [0, 0, 0], [0, 0, 1])],
    3e9,
    sphereGrid(30, SCAN_RADIUS),
  );
  await writeField(folder.file("unlabelled.csv"), unlabelled);
  for (
    const [line, message] of [
      ["band.toml unlabelled.csv", /does not say which frequency/],
      ["band.toml band.csv --scan-radius 0.7", /contradicts/],
      ["band.toml band.csv --detach", /--detach would have no effect/],
      ["band.toml band.csv --engine slurm --sbatch=--array=0-2%1 --sbatch=-c2", /give a throttle/],
      ["band.toml band.csv band.csv", /each hold 2.8 GHz/],
    ] as const
  ) {
    const { code, stderr } = await folder.nearfar(`sweep ${line} -o out`);
    assert.equal(code, 2, stderr);
    assert.match(stderr, message);
  }
  assert.ok(!existsSync(folder.file("out/2.8GHz")));
});
