/** Runs Slurm's commands. */
import { InputError } from "../common/errors.ts";

/**
 * Variables that are not passed on. The first two kinds would hide jobs from us, the third would make an array of every
 * job, and the last would tell a job that it has the memory of the job that submitted it.
 */
const WITHHELD = /^(SQUEUE_|SCANCEL_|SBATCH_ARRAY_INX$|SLURM_MEM_PER_)/;

/** Slurm's default MaxArraySize. */
const USUAL_ARRAY_LIMIT = 1001;

/** Runs one of Slurm's commands and gives its output. */
export async function slurm(program: string, args: string[], input = ""): Promise<string> {
  const env = Object.fromEntries(Object.entries(Deno.env.toObject()).filter(([name]) => !WITHHELD.test(name)));
  const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
  let child: Deno.ChildProcess;
  try {
    child = new Deno.Command(program, { args, clearEnv: true, env, ...pipes }).spawn();
  } catch (cause) {
    if (!(cause instanceof Deno.errors.NotFound)) throw cause;
    const remedy = "Run this on a Slurm login node, or choose the local engine.";
    throw new InputError(`Slurm's ${program} is not on the PATH.`, { remedy, cause });
  }
  // A command that refuses its arguments closes the pipe unread, and says why below.
  await new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const { success, stdout, stderr } = await child.output();
  if (!success) throw new Error(`${program} failed: ${new TextDecoder().decode(stderr).trim()}`);
  return new TextDecoder().decode(stdout);
}

/** The number that an array's tasks must stay below; 1 where arrays are switched off. Some sites do not tell. */
export async function arrayLimit(where: string[]): Promise<number> {
  const settings = await slurm("scontrol", [...where, "show", "config"]).catch(() => "");
  const limits = Array.from(settings.matchAll(/(?:^MaxArraySize *= *|max_array_tasks=)(\d+)/gm), ([, n]) => Number(n));
  return limits.length === 0 ? USUAL_ARRAY_LIMIT : Math.max(1, Math.min(...limits));
}
