import assert from "node:assert/strict";
import { buildModel, compareFields, readCase, readFields, simulate, sphereGrid, sweep, writeField } from "../../mod.ts";
import { statuses, sweep as command } from "../support/band.ts";
import { CASE, SCAN_RADIUS, workedExample } from "../support/worked_example.ts";

const PORTS = { "x, main": [1, 0, 0], "../z": [0, 0, 1] };

Deno.test("a script sweeps two ports at the samples' own frequencies, and the command goes on from there", async (test) => {
  using folder = await workedExample();
  const band = await readCase(folder.file("band.toml")), scans = [], truths = [];
  for (const frequency of [2.8e9, 3.2e9]) {
    const model = await buildModel(band, { frequency });
    for (const [port, direction] of Object.entries(PORTS)) {
      const antenna = await simulate({ ...model, sources: [{ ...model.sources[0], direction }] });
      scans.push({ ...await antenna.fieldAt(sphereGrid(15, SCAN_RADIUS)), port });
      truths.push({ ...await antenna.fieldAt(sphereGrid(10)), port });
    }
  }
  await writeField(folder.file("ports.csv"), scans);
  await writeField(folder.file("truth.csv"), truths);
  folder.write("any.toml", CASE.replace(/^frequency.*/, ""));

  const options = { step: 10, reference: folder.file("truth.csv"), region: { theta: [0, 90] } };
  const result = await sweep(folder.file("any.toml"), folder.file("ports.csv"), folder.file("out"), options);
  const directivities = result.band.results.map(({ figures }) => figures.directivityDbi.value);
  const args = ["any.toml", "ports.csv", "-o", "out", "--step", "10", "--reference", "truth.csv", "--region", "0:90"];
  const limit = (min) => folder.write("spec.toml", `[[limit]]\nfigure = "directivity_dbi"\nmin = ${min}\n`);

  await test.step("each port has its own field and figures", async () => {
    const fields = await readFields(result.output), label = ({ frequency, port }) => [frequency, port];
    assert.deepEqual(fields.map(label), truths.map(label));
    assert.deepEqual(result.band.results.map(label), truths.map(label));
    fields.forEach((field, i) => assert.ok(compareFields({ ...field, zone: "far" }, truths[i]).total < 3e-3));
    assert.ok(
      result.band.results.every(({ comparison, region }) => comparison.total < 3e-3 && region.powerShareDb.value < 0),
    );
    assert.ok(result.band.combinations.every(({ envelopeCorrelation }) => envelopeCorrelation[0][1] < 0.1));
    for (const name of ["2.8GHz/report-1.html", "3.2GHz/report-2.html"]) {
      assert.ok(folder.read("out/report.html").includes(name));
    }
  });

  await test.step("a limit that is just missed is exit status 3, and needs no new fit", async () => {
    limit(Math.min(...directivities) + 0.01);
    const missed = await command(folder, [...args, "--limits", "spec.toml"]);
    assert.deepEqual([missed.code, statuses(missed), missed.limits.pass], [3, ["kept", "kept"], false]);
    assert.deepEqual(missed.results.map(({ directivity_dbi }) => directivity_dbi), directivities);
    assert.ok(missed.results.every(({ samples, estimated_error }) => samples === 312 && estimated_error > 0));
  });

  await test.step("one that is met is not passed while a frequency has no result", async () => {
    limit(Math.min(...directivities) - 0.01);
    const gap = await command(folder, [...args.with(0, "band.toml"), "--limits", "spec.toml"]);
    assert.deepEqual([gap.code, statuses(gap), gap.limits.pass], [1, ["kept", "failed", "kept"], false]);
    assert.equal(gap.limits.results[0].status, "unjudged");
  });
});
