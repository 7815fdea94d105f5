import assert from "node:assert/strict";
import { usableMemory } from "../../lib/common/memory.ts";
import { recordBytes } from "../../lib/common/peak_memory.ts";

const machine = (files, rest = {}) => ({
  total: 64e9,
  available: 50e9,
  resident: 1e9,
  env: {},
  read: (path) => files[path] ?? "",
  ...rest,
});

Deno.test("with no limit, the memory is what is free and what is held, or all of it where that is unknown", () => {
  assert.equal(usableMemory(machine({})), 51e9);
  assert.equal(usableMemory(machine({}, { available: 0 })), 64e9);
});

Deno.test("a limit on any parent of the control group holds, in either version", () => {
  const second = {
    "/proc/self/cgroup": "0::/slurm/job_7/step_0\n",
    "/sys/fs/cgroup/slurm/job_7/step_0/memory.max": "max\n",
    "/sys/fs/cgroup/slurm/job_7/memory.max": "4000000000\n",
    "/sys/fs/cgroup/slurm/memory.max": "9000000000\n",
  };
  assert.equal(usableMemory(machine(second)), 4e9);
  // A container sees its own group at the root, under the host's name for it.
  const first = {
    "/proc/self/cgroup": "5:cpu,cpuacct:/docker/1f\n4:memory:/docker/1f\n0::/\n",
    "/sys/fs/cgroup/memory/memory.limit_in_bytes": "3000000000\n",
  };
  assert.equal(usableMemory(machine(first)), 3e9);
});

Deno.test("a Slurm job's memory holds, by node or by processor", () => {
  const inJob = (env) => usableMemory(machine({}, { env }));
  assert.equal(inJob({ SLURM_MEM_PER_NODE: "2048" }), 2 ** 31);
  assert.equal(inJob({ SLURM_MEM_PER_CPU: "1024", SLURM_CPUS_ON_NODE: "4" }), 2 ** 32);
  assert.equal(inJob({ SLURM_MEM_PER_NODE: "0" }), 51e9);
});

Deno.test("the shell's limit holds, under the permissions that a command has", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  const script = `import { usableMemory } from "${import.meta.resolve("../../lib/common/memory.ts")}";
    console.log(String(usableMemory()));`;
  const run = 'ulimit -d 2000000; echo "$1" | "$0" run --allow-read --allow-env --allow-sys --allow-ffi -';
  const { stdout } = await new Deno.Command("sh", { args: ["-c", run, Deno.execPath(), script] }).output();
  const usable = Number(new TextDecoder().decode(stdout));
  assert.ok(usable > 5e8 && usable < 2.2e9, String(usable));
});

Deno.test("the record of the peak is understood in KiB and in bytes", () => {
  assert.equal(recordBytes(2 ** 20, 9e8), 2 ** 30);
  assert.equal(recordBytes(2 ** 30, 9e8), 2 ** 30);
});
