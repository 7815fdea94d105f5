/** Run by `./task test:slurm`, and not with the other tests: it needs root and a network namespace of its own. */
import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { readFields } from "../../lib/formats/field/read.ts";
import { SlurmQueue } from "../../lib/engine/slurm.ts";
import { compareFields, loadBasis } from "../../mod.ts";
import { farFieldSpread, writeBall } from "../support/ball.ts";
import { AWKWARD, bandErrors, interruptSweep, modified, statuses, sweep } from "../support/band.ts";
import { Folder, NEARFAR } from "../support/cli.ts";
import { startCluster } from "../support/slurm.ts";
import { workedExample } from "../support/worked_example.ts";

let cluster;
Deno.test.beforeAll(async () => {
  cluster = await startCluster();
  Deno.env.set("SLURM_CONF", cluster.env.SLURM_CONF);
});
Deno.test.afterAll(() => cluster?.[Symbol.asyncDispose]());

Deno.test("a chain runs in order: past the array limit, throttled, after the user's job, in a hidden partition", async () => {
  using folder = new Folder();
  const first = await cluster.ask(
    "sbatch",
    "--parsable",
    "--mem=10M",
    `--chdir=${folder.path}`,
    "--wrap=sleep 2; echo mine > order",
  );
  const sbatch = ["--partition=unseen", `--dependency=afterok:${first}`];
  const batches = [{ stage: "fit", indices: [1, 2, 1003, 1004], memory: 0 }, {
    stage: "gather",
    indices: [0],
    memory: 0,
  }];
  Deno.env.set("SQUEUE_PARTITION", "test");
  await new SlurmQueue(folder.path, { sbatch, throttle: 1 }).run(["sh", "-c", 'echo "$0$1" >> order'], batches)
    .finally(() => Deno.env.delete("SQUEUE_PARTITION"));
  assert.deepEqual(folder.read("order").trim().split("\n"), ["mine", "fit1", "fit2", "fit1003", "fit1004", "gather0"]);
});

Deno.test("a basis in two parts, of which one is killed and resumed, is the local one", async () => {
  using folder = new Folder();
  await writeBall(folder);
  const solve = "basis ball.toml --solver fast",
    onSlurm = `${solve} -o parts.basis --engine slurm --parts 2 --throttle 1`;
  const { jobs } = await folder.json(`${onSlurm} --detach`);
  const second = () => cluster.ask("squeue", "--noheader", "--states=RUNNING", `--jobs=${jobs[1]}_1`);
  while (await second() === "") await sleep(50);
  await cluster.ask("scancel", "--signal=KILL", `${jobs[1]}_1`);
  assert.equal(globSync("parts.basis.work/*-currents-*", { cwd: folder.path }).length, 1);

  const { code, stderr } = await folder.nearfar(onSlurm);
  assert.equal(code, 0, stderr);
  assert.match(stderr, /Resuming/);
  await folder.json(`${solve} -o whole.basis`);
  assert.deepEqual(folder.names(), ["ball.msh", "ball.toml", "parts.basis", "whole.basis"]);
  const spread = await farFieldSpread(
    await loadBasis(folder.file("whole.basis")),
    await loadBasis(folder.file("parts.basis")),
  );
  console.log(`Two parts against one local solve: ${spread}`);
  assert.ok(spread < 1e-3);
});

Deno.test("a sweep on Slurm", async (test) => {
  using folder = await workedExample();
  const { env, ask } = cluster, samples = `${AWKWARD}.csv`;
  folder.write(samples, folder.read("band.csv"));
  const inputs = ["band.toml", samples, "--step", "10"];
  // Each job takes the whole node, so that they end one at a time.
  const onSlurm = [...inputs, "--engine", "slurm", "--sbatch=--cpus-per-task=2"];
  const drained = async (): Promise<void> => {
    while (await ask("squeue", "--noheader") !== "") await sleep(200);
  };

  await test.step("stopped half-way, it cancels its jobs, and then submits only what was unfinished", async () => {
    await interruptSweep(folder, AWKWARD, onSlurm, "SIGINT", env);
    await drained();
    const first = modified(folder, [`${AWKWARD}/2.8GHz/model.basis`]);
    const { jobs } = await sweep(folder, [...onSlurm, "-o", AWKWARD, "--detach"], env);
    const array = await ask("squeue", "--noheader", "--array", `--jobs=${jobs![0]}`, "--format=%K %m");
    assert.deepEqual(array.split("\n").map((line) => line.split(" ")[0]).sort(), ["1", "2"]);
    assert.match(array, /^\d 1\d{3}M/, "the memory asked for is a gigabyte and the estimate");

    // The same command takes up the jobs that are in the queue, and submits no more.
    const result = await sweep(folder, [...onSlurm, "-o", AWKWARD], env);
    assert.deepEqual([result.code, statuses(result)], [0, ["done", "done", "done"]]);
    assert.doesNotMatch(result.stderr, /Submitted/);
    assert.deepEqual(modified(folder, [`${AWKWARD}/2.8GHz/model.basis`]), first);
    assert.match(folder.read(`${AWKWARD}/logs/gather-${jobs![2]}.log`), /Done/);
  });

  await test.step("its far fields are those of a local sweep, and of the source", async () => {
    assert.equal((await sweep(folder, [...inputs, "-o", "local"])).code, 0);
    const [there, here] = await Promise.all(
      [AWKWARD, "local"].map((name) => readFields(folder.file(`${name}/farfield.csv`))),
    );
    const differences = there.map((field, i) => compareFields(field, here[i]).total);
    console.log(`Slurm against local: ${differences.join(", ")}`);
    assert.ok(differences.length === 3 && differences.every((difference) => difference < 1e-6));
    assert.ok((await bandErrors(folder, "band.toml", `${AWKWARD}/farfield.csv`)).every((error) => error < 2e-3));
  });

  await test.step("an aligned band runs as a chain, which a failed frequency does not break", async () => {
    Deno.mkdirSync(folder.file("aligned/3GHz/model.basis"), { recursive: true });
    const result = await sweep(folder, [...onSlurm, "-o", "aligned", "--align"], env);
    assert.deepEqual([result.code, statuses(result)], [1, ["done", "failed", "done"]]);
    assert.match(result.frequencies[1].failure!, /model\.basis/);
    assert.ok(Math.hypot(...result.alignment!.offset_m) < 0.003);
    assert.equal((await readFields(folder.file("aligned/farfield.csv"))).length, 2);
  });

  await test.step("what Slurm refuses is reported in its words", async () => {
    const { code, stderr } = await folder.run(Deno.execPath(), [
      ...NEARFAR,
      "sweep",
      ...onSlurm,
      "-o",
      "refused",
      "--sbatch=--partition=none",
    ], env);
    assert.equal(code, 1);
    assert.match(stderr, /sbatch failed: .*invalid partition/is);
  });
});
