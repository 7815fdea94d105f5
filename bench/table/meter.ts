/** Loaded before a program. As that ends, it writes what it cost to the file that NEARFAR_METER names. */
import process from "node:process";

/** Of a process and its children, among which is the one that holds the GPU. */
export interface Cost {
  /** Of the processor. */
  seconds: number;
  bytes: number;
}

const TICKS_A_SECOND = 100;

/** From Linux's records. Children that have ended count for their time alone. */
function costOf(pid: number): Cost {
  const read = (name: string): string => Deno.readTextFileSync(`/proc/${pid}/${name}`);
  const ticks = read("stat").split(") ").at(-1)!.split(" ").slice(11, 15);
  const cost = {
    seconds: ticks.reduce((sum, count) => sum + Number(count), 0) / TICKS_A_SECOND,
    bytes: 1024 * Number(read("status").match(/VmHWM:\s*(\d+)/)?.[1] ?? 0),
  };

  for (const child of read(`task/${pid}/children`).match(/\d+/g) ?? []) {
    const { seconds, bytes } = costOf(Number(child));
    cost.seconds += seconds;
    cost.bytes += bytes;
  }
  return cost;
}

addEventListener("unload", () => {
  Deno.writeTextFileSync(Deno.env.get("NEARFAR_METER")!, JSON.stringify(costOf(process.pid)));
});
