/** What the engines share. A job is a run of the `nearfar` program, so a script and a command get the same work. */
import { fileURLToPath } from "node:url";
import { denoArguments } from "../../bin/permissions.js";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";

/** Where and how jobs run. None of it changes their results. */
export interface EngineOptions extends RunOptions {
  /** By default "local". */
  engine?: "local" | "slurm";
  /** More arguments for every `sbatch`, such as "--time=2:00:00". */
  sbatch?: string[];
  /** The most Slurm jobs that may run at once. */
  throttle?: number;
  /** Return as soon as Slurm has the jobs. The same call, made later, gives their result. */
  detach?: boolean;
  /** Receives a sentence when jobs are submitted, or earlier work is taken up. */
  onNote?: (message: string) => void;
}

/** Jobs that were left in Slurm's queue. */
export interface Queued {
  /** The numbers of those that this call submitted. */
  jobs: string[];
  /** The name that they all have, for `squeue --name`. */
  name: string;
  /** The folder of their output. */
  logs: string;
}

export interface Task<Stage extends string = string> {
  stage: Stage;
  index: number;
}

/** Jobs of one stage, which may run at the same time. A batch starts when the one before has ended, well or not. */
export interface Batch<Stage extends string = string> {
  stage: Stage;
  /** In rising order. */
  indices: number[];
}

/** Refuses options that the chosen engine would ignore. */
export function checkEngine(options: EngineOptions): void {
  const { engine = "local", throttle } = options;
  if (!["local", "slurm"].includes(engine)) {
    throw new InputError(`There is no engine "${engine}".`, { remedy: "Choose from local, slurm." });
  }
  const idle = engine === "local" && (["sbatch", "throttle", "detach"] as const).find((name) => options[name]);
  if (idle) {
    throw new InputError(`The option ${idle} is for Slurm.`, { remedy: "Choose that engine, or leave it out." });
  }
  if (throttle !== undefined && !(Number.isInteger(throttle) && throttle >= 1)) {
    throw new InputError(`A throttle of ${throttle} is out of range.`, { remedy: "Give a whole number from 1 up." });
  }
}

/** The command line of a job, but for its stage and index. `output` is an absolute path. */
export function jobCommand(command: "sweep" | "basis", output: string): string[] {
  const args = [command, "run-job", "--output", output];
  if (Deno.build.standalone) return [Deno.execPath(), ...args];
  return [Deno.execPath(), ...denoArguments(fileURLToPath(new URL("../../cli/main.ts", import.meta.url)), args)];
}
