import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { loadJob, runJob, sphereGrid, VERSION, writeField } from "../../mod.ts";
import { Folder, ROOT } from "../support/cli.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";

const SOURCE = [dipole("electric", [0.004, 0, 0], [0, 0, 1])];

async function laboratory() {
  const folder = new Folder();
  await writeField(folder.file("unit/data/scan.csv"), dipoleField(SOURCE, 3e9, sphereGrid(20, 0.5)));
  folder.write("unit/case.toml", `frequency = 3e9\n[box]\ncenter = [0, 0, 0]\nsize = [0.03, 0.03, 0.03]\n`);
  folder.write("unit/limits.toml", `[[limit]]\nfigure = "directivity_dbi"\nmin = 1\n`);
  return folder;
}

Deno.test("a saved job gives the same numbers in another place, and names a reading that has changed", async () => {
  using folder = await laboratory();
  const first = await folder.json(
    "reconstruct unit/case.toml unit/data/scan.csv -o unit/far.csv --step 30 --limits unit/limits.toml " +
      "--label Serial=A=17 --label Range=2 --save-job unit/jobs/job.toml",
  );
  const sha256 = (file) => createHash("sha256").update(folder.read(file)).digest("hex");
  assert.deepEqual(
    first.inputs.toSorted((a, b) => a.file < b.file ? -1 : 1),
    ["unit/case.toml", "unit/data/scan.csv", "unit/limits.toml"].map((file) => ({ file, sha256: sha256(file) })),
  );
  assert.deepEqual([first.version, first.options.label], [VERSION, { Serial: "A=17", Range: "2" }]);

  Deno.renameSync(folder.file("unit"), folder.file("moved"));
  const again = await folder.json("run moved/jobs/job.toml --into again");
  assert.deepEqual([again.results, again.changed], [first.results, []]);
  assert.equal(folder.read("again/far.csv"), folder.read("moved/far.csv"));

  const scan = folder.read("moved/data/scan.csv");
  folder.write("moved/data/scan.csv", scan.replace(/(\n40,0,-?\d+\.)(\d)/, (_, start, digit) => start + (digit ^ 1)));
  const { code, stderr } = await folder.nearfar("run moved/jobs/job.toml");
  assert.equal(code, 2);
  assert.match(stderr, /saved: moved.data.scan\.csv \(changed\)\./);
  assert.equal(folder.read("again/far.csv"), folder.read("moved/far.csv"));
});

Deno.test("a job's inputs may be missing or new, and its edits are checked", async () => {
  using folder = await laboratory();
  const [basis, samples, limits, saveJob] = ["case.toml", "data/scan.csv", "limits.toml", "job.toml"]
    .map((name) => folder.file(`unit/${name}`));
  await runJob({ command: "reconstruct", basis, samples, limits, region: "0:90", target: 0.02, saveJob });
  const text = folder.read("unit/job.toml");

  Deno.renameSync(limits, folder.file("unit/other.toml"));
  folder.write("unit/job.toml", text.replace(`limits = "limits`, `limits = "other`));
  assert.deepEqual((await loadJob(saveJob, { allowChanged: true })).changed, [
    { file: limits, change: "missing" },
    { file: folder.file("unit/other.toml"), change: "new" },
  ]);

  for (
    const [edit, message] of [
      [["target = 0.02", `target = "2 %"`], /line \d+: `target` is not right/],
      [["target =", "traget ="], /line \d+: A saved job has no `traget`/],
      [["format = 1", "format = 2"], /later release/],
      [["format = 1", ""], /not a saved job/],
    ]
  ) {
    folder.write("unit/job.toml", text.replace(...edit));
    await assert.rejects(loadJob(saveJob), { name: "InputError", message });
  }
});

Deno.test("jobs that run at once keep their own records", async () => {
  using folder = new Folder();
  const files = ["a.csv", "b.csv"].map((name) => folder.file(name));
  for (const file of files) await writeField(file, dipoleField(SOURCE, 3e9, sphereGrid(20)));
  const results = await Promise.all(files.map((samples) => runJob({ command: "analyse", samples })));
  assert.deepEqual(results.map(({ provenance }) => provenance.inputs.map(({ file }) => file)), files.map((f) => [f]));
});

Deno.test("a job in format 1 runs", async () => {
  using folder = new Folder();
  const { job } = await loadJob(join(ROOT, "fixtures", "job-1", "job.toml"), { into: folder.path });
  const { band } = await runJob(job);
  close(band.results[0].figures.directivityDbi.value, 1.761, 0.01);
  assert.deepEqual(folder.names(), ["levels.csv"]);
});

Deno.test("a sweep has the record, the regions and the labels of its job, and runs again from its file", async () => {
  using folder = await laboratory();
  const options = "--step 30 --region up=0:90 --region 60:120 --label Serial=A-17 --limits unit/limits.toml";
  const fit = await folder.json(`reconstruct unit/case.toml unit/data/scan.csv -o far.csv ${options}`);
  const swept = await folder.json(`sweep unit/case.toml unit/data/scan.csv -o band ${options} --save-job job.toml`);
  assert.deepEqual(Object.keys(swept.results[0].regions), ["up", "60:120"]);
  assert.deepEqual(swept.results[0].regions, fit.regions);

  const checksums = ({ inputs }) => inputs.map(({ sha256 }) => sha256).sort();
  assert.deepEqual(checksums(swept), checksums(fit));
  for (const text of [...checksums(fit), "A-17"]) assert.ok(folder.read("band/report.html").includes(text));
  assert.equal((await folder.json("run job.toml")).frequencies[0].status, "kept");
});
