import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { bandBasis } from "../../lib/basis/band/band.ts";
import { modelsOf } from "../../lib/basis/band/build.ts";
import { solveSpan, spansOf } from "../../lib/basis/band/span.ts";
import { BandWork } from "../../lib/engine/band_work.ts";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import {
  buildBandBasis,
  buildBasis,
  buildBasisFile,
  compareFields,
  loadBandBasis,
  loadBasis,
  readCase,
  readField,
  reconstruct,
  simulate,
  sphereGrid,
  sweep,
  writeField,
} from "../../mod.ts";
import { differenceOfBases } from "../support/bases.ts";
import { writeCavity } from "../support/cavity.ts";
import { Folder, ROOT } from "../support/cli.ts";
import { FakeSlurm } from "../support/fake_slurm.ts";

const SOURCE = `[[source]]\nkind = "electric"\nposition = [0.01, 0, 0.03]\nmoment = [1, 0, 1]\n`;
const BOX = `[[box]]\ncenter = [0.01, 0, 0.03]\nsize = [0.02, 0.02, 0.02]\n`;

async function plate(folder, from, to, count, rest = "") {
  await writeMesh(folder.file("plate.msh"), plateMesh(0.1, 0.08, 0.02));
  folder.write(
    "plate.toml",
    `frequencies = { from = "${from} GHz", to = "${to} GHz", count = ${count} }
[platform]\nmesh = "plate.msh"\nunits = "m"\nremesh = false\n${BOX}${rest}${SOURCE}[scan]\nradius = "0.5 m"\n`,
  );
  return await readCase(folder.file("plate.toml"));
}

const interpolatedIn = ({ frequencies, solved }) => frequencies.filter((frequency) => !solved.includes(frequency));

async function assertLikeSolves(band, frequencies = interpolatedIn(band)) {
  assert.ok(frequencies.length > 0);
  for (const frequency of frequencies) {
    const basis = await band.basisAt(frequency), error = await differenceOfBases(basis, await buildBasis(basis.model));
    assert.ok(basis.model.frequency === frequency && error < 0.003, `${error} at ${frequency} Hz`);
  }
}

Deno.test("a sharp resonance between the solved frequencies is not interpolated across", async () => {
  using folder = new Folder();
  const file = await writeCavity(folder, "can", `{ from = "2.3 GHz", to = "3.1 GHz", count = 25 }`);
  const band = await buildBandBasis(await readCase(file));
  assert.ok(band.solved.length <= 14);
  await assertLikeSolves(band);
});

Deno.test("a residual that every fast solve leaves is not taken for an error of the interpolation", async () => {
  using folder = new Folder();
  const spec = await plate(folder, 2.8, 3.2, 9), [span] = spansOf(await modelsOf(spec, {}));
  const solve = async (model) => {
    const basis = await buildBasis(model), record = { ...basis.record, solver: "fast" };
    return { ...basis, record, platformCurrents: basis.platformCurrents.scale(1.006) };
  };
  const { entries, record } = await solveSpan(span, solve, {});
  const band = bandBasis([entries], record, (frequency) => solve({ ...span.model, frequency }));
  assert.equal(band.solved.length, 5);

  const basis = await band.basisAt(interpolatedIn(band)[0]);
  assert.ok(await differenceOfBases(basis, await solve(basis.model)) < 0.001);
});

Deno.test("a band on two meshes, with two boxes, a wire and a sheet over a floor, is read back from its file", async () => {
  using folder = new Folder();
  const rest = BOX.replace("0.01, 0,", "-0.03, 0.01,") + `[ground]\nz = -0.03
[[wire]]\npoints = [[0.07, 0, -0.03], [0.07, 0, 0]]\nradius = "0.5 mm"
[[material]]\nlayers = [{ permittivity = 6.5, loss_tangent = 0.02, thickness = "2 mm" }]\n`;
  const path = folder.file("x.basis");
  await buildBasisFile(path, await plate(folder, 1.5, 2.6, 15, rest));

  const band = await loadBandBasis(path), [low, high] = await Promise.all([1.5e9, 2.6e9].map(band.modelAt));
  assert.ok(low.boxes !== high.boxes && band.frequencies.length === 15 && !existsSync(`${path}.work`));
  await assertLikeSolves(band, interpolatedIn(band).slice(0, 2));
});

Deno.test("a band that is stopped keeps its solves, and its file is refused where it is damaged", async () => {
  using folder = new Folder();
  const spec = await plate(folder, 2.8, 3.2, 9), path = folder.file("x.basis"), stop = new AbortController();
  const halt = (note) => note.startsWith("3 GHz") && stop.abort();
  await assert.rejects(buildBasisFile(path, spec, { signal: stop.signal, onNote: halt }), { name: "AbortError" });

  const notes = [], onNote = (note) => notes.push(note);
  const { band } = await buildBasisFile(path, { ...spec, scan: { radius: 0.7 } }, { onNote });
  assert.deepEqual(notes.map((note) => note.endsWith("earlier run")), [true, true, false, false, false]);
  assert.equal((await band.modelAt(2.8e9)).scan.radius, 0.7);
  const [between] = interpolatedIn(band);
  await assertLikeSolves(band, [between]);

  assert.equal((await loadBasis(path, { frequency: between })).model.frequency, between);
  await assert.rejects(loadBasis(path), /has 9 frequencies, and one is needed/);
  await assert.rejects(loadBasis(path, { frequency: 2.81e9 }), /no frequency of 2.81 GHz.*2.8 GHz/);

  const bytes = Deno.readFileSync(path), opened = await loadBandBasis(path);
  const withBit = (at) => (folder.write("x.basis", bytes.with(at, bytes[at] ^ 1)), loadBandBasis(path));
  await assert.rejects(withBit(200), /damaged/);
  const partly = await withBit(bytes.length >> 1);
  assert.equal((await partly.basisAt(3.2e9)).model.frequency, 3.2e9);
  await assert.rejects(partly.basisAt(between), /damaged/);
  folder.write("x.basis", bytes.subarray(0, -100));
  await assert.rejects(loadBandBasis(path), /cut off/);
  folder.write("x.basis", Deno.readFileSync(join(ROOT, "fixtures", "format-4.basis")));
  await assert.rejects(opened.basisAt(3e9), /changed while it was in use/);
});

Deno.test("on Slurm each part of a band is a job, and only what is unfinished is submitted again", async () => {
  using folder = new Folder();
  using slurm = new FakeSlurm();
  const spec = await plate(folder, 2.8, 3.2, 14),
    path = folder.file("x.basis"),
    options = { engine: "slurm", parts: 2 };
  const perform = async (stage, index = 0) => (await BandWork.open(path, {})).perform({ stage, index }, []);
  const submit = async () => {
    await buildBasisFile(path, spec, { ...options, detach: true });
    const [spans, bind] = slurm.calls("sbatch").slice(-2);
    assert.match(spans.script + bind.script, /'span'[^]*'bind'/);
    return spans.args.find((arg) => arg.startsWith("--array"));
  };

  assert.equal(await submit(), "--array=0-1");
  await perform("span", 0);
  await assert.rejects(perform("bind"), /Part 2 of 2 did not finish/);
  assert.equal(await submit(), "--array=1");
  for (const job of [["span", "1"], ["bind", "0"]]) {
    assert.equal((await folder.nearfar(`basis run-job --output ${path} ${job.join(" ")}`)).code, 0);
  }

  const { band } = await buildBasisFile(path, spec, options);
  assert.deepEqual([slurm.calls("sbatch").length, band.frequencies, existsSync(`${path}.work`)], [
    4,
    spec.frequencies,
    false,
  ]);
  await assertLikeSolves(band, interpolatedIn(band).slice(-1));
  await assert.rejects(buildBasisFile(path, spec, { ...options, parts: 15 }), /from 1 to 14/);
});

Deno.test("the commands take a band's basis, and a sweep shares its solves", async () => {
  using folder = new Folder();
  const spec = await plate(folder, 2.8, 3.2, 7), made = await folder.json("basis plate.toml -o x.basis");
  const [frequency] = interpolatedIn({ frequencies: made.frequencies_hz, solved: made.solved });
  assert.deepEqual([made.frequencies_hz, made.solved.length], [spec.frequencies, 5]);
  assert.deepEqual((await folder.json("inspect x.basis")).solved, made.solved);

  const truths = await Array.fromAsync(spec.frequencies, (frequency) => simulate(spec, { frequency }));
  await writeField(folder.file("scan.csv"), await Array.fromAsync(truths, (one) => one.fieldAt(sphereGrid(30, 0.5))));
  const want = await truths[spec.frequencies.indexOf(frequency)].fieldAt(sphereGrid(30));
  await folder.json(`reconstruct x.basis scan.csv -o far.csv --step 30 --frequency ${frequency}Hz`);
  assert.ok(compareFields(await readField(folder.file("far.csv")), want).total < 0.01);

  const basis = await loadBasis(folder.file("x.basis"), { frequency });
  const rough = { ...basis, record: { ...basis.record, interpolationError: 0.02 } };
  const { estimate } = await reconstruct(rough, await readField(folder.file("scan.csv"), { frequency }), {
    correct: [],
  });
  assert.ok(estimate.parts.model > 0.019 && estimate.total < 0.025, `${estimate.total}`);

  using slurm = new FakeSlurm();
  await sweep(folder.file("plate.toml"), folder.file("scan.csv"), folder.file("queued"), {
    engine: "slurm",
    detach: true,
  });
  const jobs = slurm.calls("sbatch").map(({ script }) => /'(band|basis|fit|gather)' /.exec(script)[1]);
  assert.deepEqual(jobs, ["band", "basis", "fit", "gather"]);

  const swept = await folder.json("sweep plate.toml scan.csv -o out --step 30 --correct none");
  const kept = await Array.fromAsync(
    Array.from(Deno.readDirSync(folder.file("out"))).filter(({ name }) => name.endsWith("GHz")),
    ({ name }) => loadBasis(folder.file(`out/${name}/model.basis`)),
  );
  assert.deepEqual([swept.results.length, kept.filter(({ record }) => record.interpolationError).length], [7, 2]);
  assert.ok(compareFields(await readField(folder.file("out/farfield.csv"), { frequency }), want).total < 0.01);
});

// The fixture stands for users' files, and is never written again.
Deno.test("a basis of format 4 opens, and its blends still mean what they did", async () => {
  const band = await loadBandBasis(join(ROOT, "fixtures", "format-4.basis"));
  assert.deepEqual([band.frequencies.length, band.solved.length], [7, 5]);
  await assertLikeSolves(band);
});
