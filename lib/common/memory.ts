import process from "node:process";
import { systemFile } from "../../ffi/system.ts";

/** Where the limits on memory are read from. Sizes are in bytes. */
export interface Machine {
  total: number;
  /** Deno gives 0 on Windows. */
  available: number;
  /** What this process holds. */
  resident: number;
  env: Record<string, string | undefined>;
  /** The text of a file under /proc or /sys, or "". */
  read: (path: string) => string;
}

/**
 * The most memory that this process may hold, in bytes, counting what it holds now. It is the least of what the machine
 * has free, and the limits of the container, the shell and the Slurm job.
 */
export function usableMemory(machine: Machine = thisMachine()): number {
  const { total, available, resident } = machine;
  const limits = [...cgroupLimits(machine), ...shellLimits(machine), slurmLimit(machine)];
  // A limit that is not set is NaN, or Slurm's 0.
  return Math.min(available > 0 ? available + resident : total, ...limits.filter((limit) => limit > 0));
}

function thisMachine(): Machine {
  const { total, available } = Deno.systemMemoryInfo();
  return { total, available, resident: Deno.memoryUsage().rss, env: process.env, read: systemFile };
}

/** Of the process's control group and each of its parents. A line of version 2 names no controller. */
function cgroupLimits({ read }: Machine): number[] {
  return [...read("/proc/self/cgroup").matchAll(/^\d+:(|[^:\n]*\bmemory\b[^:\n]*):(.*)$/gm)].flatMap((line) => {
    const [, controllers, group] = line;
    const file = controllers ? "memory.limit_in_bytes" : "memory.max";
    const folders = group.split("/").map((_, depth, names) => names.slice(0, depth + 1).join("/"));
    return folders.map((folder) =>
      parseInt(read(`/sys/fs/cgroup${controllers && "/"}${controllers}${folder}/${file}`))
    );
  });
}

/** `ulimit -d` and `ulimit -v` count what is mapped, so what is mapped but not resident is lost to the job. */
function shellLimits({ read, resident }: Machine): number[] {
  const after = (label: string, path: string): number => parseInt(read(path).split(label)[1]);
  return [["Max data size", "VmData:"], ["Max address space", "VmSize:"]].map(([limit, mapped]) =>
    resident + Math.max(0, after(limit, "/proc/self/limits") - 1024 * after(mapped, "/proc/self/status"))
  );
}

/** Slurm may enforce a job's memory by watching it, with no control group. It counts in MiB. */
function slurmLimit({ env }: Machine): number {
  const cpus = Number(env.SLURM_CPUS_ON_NODE ?? env.SLURM_CPUS_PER_TASK ?? 1);
  return 2 ** 20 * Number(env.SLURM_MEM_PER_NODE ?? cpus * Number(env.SLURM_MEM_PER_CPU));
}
