import assert from "node:assert/strict";
import { readFields, sweep, writeField } from "../../mod.ts";
import { CHANNELS, modified, statuses, sweep as command } from "../support/band.ts";
import { CASE, workedExample } from "../support/worked_example.ts";

/** A dipole over a plate has well over 1.5 dBi, so each of these is met wherever it can be judged. */
const LIMITS = ["", 'band = ["3 GHz", "3 GHz"]'].map((band) =>
  `[[limit]]\nfigure = "directivity_dbi"\nmin = 1.5\n${band}\n`
);

Deno.test("a sweep's limits pass only on results of the present inputs", async (test) => {
  using folder = await workedExample();
  folder.write("spec.toml", LIMITS.join(""));
  const scans = await readFields(folder.file("band.csv"));
  const run = (...more) =>
    command(folder, [..."band.toml band.csv -o out --step 30 --limits spec.toml".split(" "), ...more]);
  const one = () => run("--frequency", "3GHz");
  const verdicts = ({ code, limits }) => [code, ...limits.results.map(({ status }) => status)];

  await test.step("frequencies that are still to do leave a limit that covers them unjudged", async () => {
    assert.deepEqual(verdicts(await one()), [3, "unjudged", "pass"]);
    assert.deepEqual(verdicts(await run()), [0, "pass", "pass"]);
    assert.deepEqual(verdicts(await one()), [0, "pass", "pass"]);
  });

  await test.step("so does one that was measured again since its fit", async () => {
    await writeField(
      folder.file("band.csv"),
      scans.with(2, { ...scans[2], values: scans[2].values.map((x) => 2 * x) }),
    );
    const result = await one();
    assert.deepEqual(verdicts(result), [3, "unjudged", "pass"]);
    assert.deepEqual(result.results.map(({ stale }) => stale), [undefined, undefined, true]);
    await writeField(folder.file("band.csv"), scans);
  });

  await test.step("the figures of an earlier edition are made again on their basis, or left out", async () => {
    for (const name of [CHANNELS[0], CHANNELS[2]]) {
      const record = JSON.parse(folder.read(`out/${name}/fit.json`));
      const summary = { ...record.summary, edition: undefined, fitKey: "earlier" };
      folder.write(`out/${name}/fit.json`, JSON.stringify({ ...record, key: "earlier", summary }));
    }
    Deno.removeSync(folder.file(`out/${CHANNELS[2]}/model.basis`));
    const basis = [`out/${CHANNELS[0]}/model.basis`], built = modified(folder, basis);
    const result = await one();
    assert.deepEqual([...verdicts(result), ...statuses(result)], [3, "unjudged", "pass", "kept"]);
    assert.deepEqual(result.results.map(({ frequency_hz, stale }) => stale ?? frequency_hz), [2.8e9, 3e9]);
    assert.notEqual(JSON.parse(folder.read(`out/${CHANNELS[0]}/fit.json`)).key, "earlier");
    assert.deepEqual(modified(folder, basis), built);
  });

  await test.step("a frequency whose every reading is NaN is not passed over", async () => {
    const [header, ...rows] = folder.read("band.csv").trimEnd().split("\n"), names = header.split(",");
    const blank = (row) => row.split(",").map((cell, i) => /_(re|im)$/.test(names[i]) ? "NaN" : cell).join();
    const isHighest = (row) => +row.split(",")[names.indexOf("frequency_hz")] > 3.1e9;
    folder.write("gap.csv", [header, ...rows.map((row) => isHighest(row) ? blank(row) : row), ""].join("\n"));
    folder.write("any.toml", CASE.replace(/^frequency.*/, ""));
    const [spec, samples, out, limits] = ["any.toml", "gap.csv", "out", "spec.toml"].map((name) => folder.file(name));
    const { band, frequencies } = await sweep(spec, samples, out, { step: 30, limits });
    assert.deepEqual(frequencies.map(({ status }) => status), ["done", "done"]);
    assert.deepEqual(band.limits.results.map(({ status }) => status), ["unjudged", "pass"]);
  });
});
