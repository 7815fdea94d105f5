/** The flags that say where jobs run, and what is printed when they are left there. */
import type { Option } from "commander";
import { refuseIdle } from "../../lib/common/errors.ts";
import type { EngineOptions, Queued } from "../../mod.ts";
import { option, RepeatedOption } from "./command.ts";
import type { Outcome, Session } from "./session.ts";
import { oneOf, wholeNumber } from "./values.ts";

export type EngineFlags = Pick<EngineOptions, "engine" | "sbatch" | "throttle" | "detach">;

export function engineOptions(): Option[] {
  return [
    option("--engine <name>", "where the work is done: local (default) or slurm", oneOf("local", "slurm")),
    new RepeatedOption("--sbatch <option>", "pass an option on, as in --sbatch=--time=2:00:00"),
    option("--throttle <n>", "the most Slurm jobs that may run at once", wholeNumber(1)),
    option("--detach", "submit the jobs and do not wait for them"),
  ];
}

/** The library's options for these flags. */
export function engineOf({ engine, sbatch, throttle, detach }: EngineFlags, session: Session): EngineOptions {
  const onSlurm = { sbatch, throttle, detach };
  if (engine !== "slurm") refuseIdle(onSlurm, ["sbatch", "throttle", "detach"], "without --engine slurm");
  return { engine, ...onSlurm, ...session.run, onNote: (message) => session.note(message) };
}

export function queuedOutcome({ jobs, name, logs }: Queued): Outcome {
  return {
    json: { detached: true, jobs, job_name: name, logs },
    text: `Follow the jobs with: squeue --name ${name}\nRun this command again for the results.`,
  };
}
