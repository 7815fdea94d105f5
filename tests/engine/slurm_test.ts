import assert from "node:assert/strict";
import fc from "fast-check";
import { shellWord } from "../../lib/engine/sbatch.ts";
import { SlurmQueue } from "../../lib/engine/slurm.ts";
import { Folder } from "../support/cli.ts";
import { FakeSlurm } from "../support/fake_slurm.ts";

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const flag = ({ args }, name) => args.findLast((arg) => arg.startsWith(`--${name}=`))?.slice(name.length + 3);

/** Submits a sweep's two batches, and gives the calls of sbatch. */
async function submit(slurm, indices, options = {}) {
  const batches = [{ stage: "fit", indices, memory: 0 }, { stage: "gather", indices: [0], memory: 0 }];
  await new SlurmQueue(slurm.file("out"), { detach: true, ...options }).run(["echo"], batches);
  return slurm.calls("sbatch");
}

/** The indices that an array's script gives its command, by running it as each task. */
async function indicesOf(call, folder) {
  const tasks = (flag(call, "array") ?? "0").replace(/%.*/, "").split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return upTo(last - first + 1).map((i) => first + i);
  });
  const line = call.script.split("\n")[1].replace("exec ", "");
  const { stdout } = await folder.run("sh", ["-c", `for SLURM_ARRAY_TASK_ID in ${tasks.join(" ")}; do ${line}; done`]);
  return { tasks, indices: stdout.trim().split("\n").map((said) => Number(said.split(" ")[1])) };
}

Deno.test("any indices are submitted once each, in arrays that the site allows, and all are waited for", async () => {
  const sites = [["", 1001], ["MaxArraySize = 5000\nSchedulerParameters = max_array_tasks=700", 700]];
  for (const [scontrol, limit] of sites) {
    using slurm = new FakeSlurm({ scontrol });
    const wanted = upTo(2500).filter((index) => index !== 3 && index !== 1001);
    const calls = await submit(slurm, wanted), gather = calls.pop(), found = [];
    for (const call of calls) {
      const { tasks, indices } = await indicesOf(call, slurm);
      assert.ok(tasks.at(-1) < limit && flag(call, "array").length < 20, flag(call, "array"));
      assert.equal(flag(call, "dependency"), undefined);
      found.push(...indices);
    }
    assert.deepEqual(found, wanted);
    assert.equal(flag(gather, "dependency"), `afterany:${calls.map((_, i) => 101 + i).join(":")}`);
  }
});

Deno.test("a site without arrays gets plain jobs", async () => {
  using slurm = new FakeSlurm({ scontrol: "MaxArraySize            = 0" });
  const calls = await submit(slurm, [0, 4]);
  assert.deepEqual(calls.map((call) => flag(call, "array")), [undefined, undefined, undefined]);
  assert.deepEqual((await indicesOf(calls[1], slurm)).indices, [4]);
});

Deno.test("a user's dependency joins the chain's, however it is spelt", async () => {
  for (const sbatch of [["--dependency=afterok:7"], ["-d", "afterok:7"], ["-dafterok:7"], ["--dep", "afterok:7"]]) {
    using slurm = new FakeSlurm();
    const calls = await submit(slurm, [0, 1], { sbatch: [...sbatch, "--deadline=now+1day"] });
    assert.deepEqual(calls.map((call) => flag(call, "dependency")), ["afterok:7", "afterany:101,afterok:7"]);
    assert.ok(calls.every(({ args }) => args.filter((arg) => /afterok|deadline/.test(arg)).length === 2));
  }
  using slurm = new FakeSlurm();
  const calls = await submit(slurm, [0, 1], { sbatch: ["--dependency=afterok:7?afterok:8"] });
  assert.deepEqual(calls.map((call) => flag(call, "dependency")), ["afterok:7?afterok:8", "afterany:101"]);
});

Deno.test("a throttle holds across arrays and makes none of the gathering; sbatch's own --array is refused", async () => {
  using slurm = new FakeSlurm({ scontrol: "MaxArraySize = 3" });
  const calls = await submit(slurm, upTo(5), { throttle: 2 });
  assert.deepEqual(calls.map((call) => flag(call, "array")), ["0-2%2", "0-1%2", undefined]);
  assert.deepEqual(calls.map((call) => flag(call, "dependency")), [undefined, "afterany:101", "afterany:102"]);
  for (const word of ["--array=0-2%1", "-a0-2"]) {
    assert.throws(() => new SlurmQueue("/", { sbatch: [word] }), /throttle/);
  }
  assert.throws(() => new SlurmQueue("/", { sbatch: ["--job-name=mine"] }), /--comment/);
});

Deno.test("jobs are looked for in every partition of their own cluster, whatever the user's variables say", async () => {
  const env = { SQUEUE_PARTITION: "x", SCANCEL_STATE: "x", SBATCH_ARRAY_INX: "1", SBATCH_ACCOUNT: "range" };
  using slurm = new FakeSlurm({ cluster: "east", squeue: "CLUSTER: east\n101_0\n101_1\n" }, env);
  const submitted = await submit(slurm, [0, 1], { sbatch: ["-M", "east,west"] });
  assert.deepEqual(submitted.map((call) => flag(call, "clusters")), ["east,west", "east"]);

  // A later run, which is not told of the cluster, finds the jobs and is then stopped.
  const stop = new AbortController();
  const later = new SlurmQueue(slurm.file("out"), { signal: stop.signal, onProgress: () => stop.abort() });
  await assert.rejects(later.adopt(false), /other inputs.*\n.*scancel --clusters=east --name=nearfar-/);
  await assert.rejects(later.adopt(true), { name: "AbortError" });
  const asked = slurm.calls("squeue"), cancelled = slurm.calls("scancel");
  assert.ok(asked.every(({ args }) => args.includes("--all")) && cancelled.length === 1);
  assert.ok([...asked, ...cancelled].every((call) => flag(call, "clusters") === "east"));
  for (const call of slurm.calls()) {
    assert.deepEqual(call.env.filter((line) => line.split("=")[0] in env), ["SBATCH_ACCOUNT=range"]);
  }
});

Deno.test("any text reaches a job's script as one word", async () => {
  using folder = new Folder();
  const words = fc.sample(fc.string({ unit: fc.constantFrom(..."'\"\\$`()*;#~ \n\ta") }), { seed: 1, numRuns: 200 });
  const { stdout } = await folder.run("sh", ["-c", `printf '%s|' ${words.map(shellWord).join(" ")}`]);
  assert.deepEqual(stdout.split("|").slice(0, -1), words);
});
