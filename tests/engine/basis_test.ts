import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { solveBasis } from "../../lib/basis/build.ts";
import { Checkpoint } from "../../lib/basis/checkpoint.ts";
import { Parts } from "../../lib/engine/basis_parts.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { loadSnapshot, saveSnapshot } from "../../lib/linalg/snapshot.ts";
import { buildBasis, buildBasisFile, buildModel, loadBasis, readCase } from "../../mod.ts";
import { farFieldSpread, writeBall } from "../support/ball.ts";
import { Folder } from "../support/cli.ts";
import { relativeDifference } from "../support/dipoles.ts";
import { FakeSlurm } from "../support/fake_slurm.ts";

/** More right-hand sides than the solver takes at once. */
const SETTINGS = { solver: "fast", rank: 258 };

async function ball(folder) {
  await writeBall(folder);
  return await buildModel(await readCase(folder.file("ball.toml")));
}

const namesIn = (path) => Array.from(Deno.readDirSync(path), ({ name }) => name).sort();

function flipBit(path) {
  const bytes = Deno.readFileSync(path);
  bytes[bytes.length >> 1] ^= 1;
  Deno.writeFileSync(path, bytes);
}

/** The fit hides much of a wrong current, so the currents that the box functions induce are compared too. */
async function assertSame(basis, whole) {
  const [got, want] = await Promise.all([basis, whole].map((one) => multiply(one.platformCurrents, one.excitation)));
  assert.ok(relativeDifference(got.data, want.data) < 5e-3);
  assert.ok(await farFieldSpread(whole, basis) < 1e-3);
}

Deno.test("a solve that is stopped half-way is taken up by the same job, and by no other", async () => {
  using folder = new Folder();
  const model = await ball(folder), path = folder.file("x.basis"), work = `${path}.work`;
  const stop = new AbortController(), worthKeeping = { fields: 0, factors: 0 };
  const onProgress = () => existsSync(work) && namesIn(work).some((name) => /currents/.test(name)) && stop.abort();
  const options = { ...SETTINGS, signal: stop.signal, onProgress };
  await assert.rejects(solveBasis(model, options, new Checkpoint(work, model, { ...options, worthKeeping })));
  assert.deepEqual([...new Set(namesIn(work).map((name) => name.split("-")[1]))], [
    "currents",
    "factors",
    "fields",
    "search",
  ]);

  const notes = [], stages = new Set(), onNote = (note) => notes.push(note);
  for (const [other, settings] of [[{ ...model, frequency: 3.1e9 }, SETTINGS], [model, { ...SETTINGS, rank: 257 }]]) {
    const fields = await new Checkpoint(work, other, { ...settings, onNote }).fields("efie", () => "made");
    assert.deepEqual([fields, notes], ["made", []]);
  }

  folder.write("x.basis.work/notes.txt", "The user's.");
  await buildBasisFile(path, model, {
    ...SETTINGS,
    memory: "4 GB",
    onNote,
    onProgress: ({ stage }) => stages.add(stage),
  });
  assert.match(
    notes.join(" "),
    /^Resuming .* 129 of its 258 right-hand sides were solved. Its factorisation was finished/,
  );
  assert.ok(stages.has("Solving") && !stages.has("Factoring") && !stages.has("Incident fields"));
  assert.deepEqual(namesIn(work), ["notes.txt"]);
  await assertSame(await loadBasis(path), await buildBasis(model, SETTINGS));
});

Deno.test("a search that is stopped goes on from its last pause", async () => {
  using folder = new Folder();
  const model = await ball(folder), work = folder.file("work"), stop = new AbortController(), notes = [];
  const settings = { preconditioner: "local", rank: 20, worthKeeping: { fields: 0, factors: 0 } };
  const run = (options) => solveBasis(model, options, new Checkpoint(work, model, options));
  const onProgress = () =>
    existsSync(work) && namesIn(work).some((name) => /search.*-0\.01/.test(name)) && stop.abort();
  await assert.rejects(run({ ...settings, signal: stop.signal, onProgress }));

  const fractions = [],
    watch = ({ stage, fraction }) => stage === "Solving" && fraction > 0 && fractions.push(fraction);
  const resumed = await run({ ...settings, onNote: (note) => notes.push(note), onProgress: watch });
  assert.match(notes.at(-1), /had reached a residual of 0.01/);
  assert.ok(fractions[0] > 0.6, "two of the three digits are not found again");
  await assertSame(resumed, await buildBasis(model, settings));
});

Deno.test("a basis in parts is the whole one, and only what is unfinished or damaged is solved again", async () => {
  using folder = new Folder();
  using slurm = new FakeSlurm();
  const model = await ball(folder), path = folder.file("x.basis"), work = `${path}.work`;
  const settings = { solver: "fast", rank: 31 }, onSlurm = { ...settings, engine: "slurm", parts: 3 };
  const perform = async (stage, index = 0, run = {}) => (await Parts.open(path, run)).perform({ stage, index }, []);
  let seen = 0;
  const submit = async () => {
    assert.ok((await buildBasisFile(path, model, { ...onSlurm, detach: true })).queued);
    const calls = slurm.calls("sbatch").slice(seen);
    seen += calls.length;
    return calls.map(({ script, args }) =>
      `${script.match(/'(\w+)' [$\d]/)[1]} ${args.find((arg) => /^--array/.test(arg)) ?? ""}`
    );
  };

  assert.deepEqual(await submit(), ["fields ", "solve --array=0-2", "join "]);
  await assert.rejects(perform("solve", 1), /incident fields' job did not finish/);
  await perform("fields");
  await perform("solve", 0);
  await perform("solve", 2);
  await assert.rejects(perform("join"), /Part 2 of 3 failed/);
  assert.deepEqual(await submit(), ["solve --array=1", "join "]);
  await perform("solve", 1);

  flipBit(`${work}/${namesIn(work).find((name) => /currents.*-0\.kept/.test(name))}`);
  await assert.rejects(perform("join"), /missing or damaged/);
  assert.deepEqual(await submit(), ["fields ", "solve --array=0-2", "join "]);
  await perform("fields");
  const solved = new Set();
  for (const part of [0, 1, 2]) {
    await perform("solve", part, { onProgress: ({ stage }) => stage === "Solving" && solved.add(part) });
  }
  assert.deepEqual([...solved], [0]);
  await perform("join");

  const { basis } = await buildBasisFile(path, model, onSlurm);
  assert.deepEqual([slurm.calls("sbatch").length, existsSync(work), basis.record.solver], [seen, false, "fast"]);
  await assertSame(basis, await buildBasis(model, settings));
  await assert.rejects(buildBasisFile(path, model, { ...onSlurm, parts: 32 }), /from 1 to 31/);
  await assert.rejects(buildBasisFile(path, model, { parts: 2 }), /is for Slurm/);
});

Deno.test("a snapshot comes back as it was, or not at all", async () => {
  using folder = new Folder();
  const matrix = new Matrix(3, 2, Float32Array.from({ length: 12 }, (_, i) => i)), path = folder.file("kept");
  const value = {
    twice: [matrix, matrix],
    view: matrix.block(1, 0, 2, 2),
    odd: [NaN, -Infinity, undefined, Uint8Array.of(7)],
  };
  await saveSnapshot(path, value);
  const loaded = await loadSnapshot(path), bytes = Deno.readFileSync(path);
  assert.deepEqual(loaded, value);
  assert.equal(loaded.twice[0].data, loaded.twice[1].data);
  for (let at = 0; at < bytes.length; at++) {
    for (const damaged of [bytes.subarray(0, at), bytes.with(at, bytes[at] ^ 0x10)]) {
      Deno.writeFileSync(path, damaged);
      assert.equal(await loadSnapshot(path), undefined);
    }
  }
});
