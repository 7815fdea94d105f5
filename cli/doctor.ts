import type { Command } from "commander";
import { usableMemory } from "../lib/common/memory.ts";
import { formatBytes } from "../lib/common/wording.ts";
import { diagnose } from "../lib/integrals/doctor.ts";
import { VERSION } from "../mod.ts";
import { type CommonFlags, defineCommand } from "./support/command.ts";
import { type Outcome, Session } from "./support/session.ts";
import { listing } from "./support/text.ts";

export function doctorCommand(): Command {
  return defineCommand({
    name: "doctor",
    summary: "name and test the BLAS library and the GPU adapter",
    options: [],
    examples: ["nearfar doctor"],
  }).action((flags: CommonFlags) => Session.perform(flags, run));
}

async function run(session: Session): Promise<Outcome> {
  const { blas, gpu } = await diagnose();
  blas.advice?.forEach(session.run.onWarning);
  const cores = navigator.hardwareConcurrency;
  const memory = Deno.systemMemoryInfo().total;
  const usable = usableMemory();
  return {
    json: {
      deno: Deno.version.deno,
      cores,
      memory_bytes: memory,
      usable_memory_bytes: usable,
      blas,
      gpu,
    },
    text: listing([
      ["nearfar", `${VERSION}, on Deno ${Deno.version.deno} for ${Deno.build.target}`],
      ["Machine", `${cores} cores, ${formatBytes(memory)}, of which ${formatBytes(usable)} may be used`],
      ["BLAS", blas.path ?? "not found"],
      ["  Build", blas.config],
      ["  Kernels", blas.kernels],
      ["  Threads", blas.threads],
      ["  Self-test", blas.ok ? "passed" : `failed: ${blas.problem}`],
      ["GPU", gpu.adapter ? `${gpu.adapter}${gpu.software ? ", in software" : ""}` : "no adapter"],
      ["  Self-test", gpu.ok ? "passed" : `failed, so integrals run on the CPU: ${gpu.problem}`],
    ]),
    failure: blas.ok ? undefined : "BLAS does not work, and nearfar needs it.",
  };
}
