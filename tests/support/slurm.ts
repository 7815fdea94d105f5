/** A real single-node Slurm with its own munged, for a root process that has a network namespace to itself. */
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export interface Cluster extends AsyncDisposable {
  /** What Slurm's commands need in order to find it. */
  env: Record<string, string>;
  /** Runs one of them and gives its output. */
  ask(program: string, ...args: string[]): Promise<string>;
}

function configuration(folder: string): string {
  const host = hostname().split(".")[0];
  return `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
JobAcctGatherType=jobacct_gather/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=3
NodeName=${host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=ALL Default=YES MaxTime=30 State=UP
PartitionName=unseen Nodes=ALL Hidden=YES MaxTime=30 State=UP
`;
}

/** Starts the daemons on loopback, and returns once the node takes jobs. */
export async function startCluster(): Promise<Cluster> {
  const folder = await Deno.makeTempDir({ prefix: "nearfar-slurm-" });
  const env = { SLURM_CONF: join(folder, "slurm.conf"), PATH: `${Deno.env.get("PATH")}:/usr/sbin:/sbin` };
  const daemons: Deno.ChildProcess[] = [];
  const start = (program: string, ...args: string[]): void => {
    daemons.unshift(new Deno.Command(program, { args, env, stdin: "null", stdout: "null", stderr: "null" }).spawn());
  };
  const ask = async (program: string, ...args: string[]): Promise<string> =>
    new TextDecoder().decode((await new Deno.Command(program, { args, env }).output()).stdout).trim();
  const until = async (what: string, ready: () => Promise<unknown>): Promise<void> => {
    for (const deadline = Date.now() + 60_000; !await ready().catch(() => false); await sleep(200)) {
      if (Date.now() > deadline) throw new Error(`${what}\n${await ask("sh", "-c", 'tail "$0"/*.log', folder)}`);
    }
  };
  const stop = async (): Promise<void> => {
    for (const daemon of daemons) await daemon[Symbol.asyncDispose]();
    await Deno.remove(folder, { recursive: true });
  };

  try {
    const interfaces = await ask("ip", "-oneline", "link", "show", "up");
    if (interfaces !== "") throw new Error("This needs a new network namespace: run ./task test:slurm as root.");
    await ask("ip", "link", "set", "lo", "up");
    // The resolver gives no IPv4 answers on a machine whose only address is 127.0.0.1.
    await ask("ip", "address", "add", "127.0.0.2/8", "dev", "lo");

    await Deno.chmod(folder, 0o755);
    await Deno.writeTextFile(env.SLURM_CONF, configuration(folder));
    await Deno.writeFile(join(folder, "munge.key"), crypto.getRandomValues(new Uint8Array(128)), { mode: 0o600 });
    const files = { "socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed", "log-file": "log" };
    start("munged", "--foreground", ...Object.entries(files).map(([flag, end]) => `--${flag}=${folder}/munge.${end}`));
    await until("munged did not start.", () => Deno.stat(join(folder, "munge.socket")));
    start("slurmctld", "-D");
    start("slurmd", "-D");
    await until("The node did not come up.", async () => await ask("sinfo", "--noheader", "--format=%T") === "idle");
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    env,
    ask,
    async [Symbol.asyncDispose](): Promise<void> {
      await ask("scancel", "--user=root");
      await until("Jobs did not end.", async () => await ask("squeue", "--noheader") === "").finally(stop);
    },
  };
}
