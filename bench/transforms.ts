/** Whole commands beside ducc0, which does only their core, in processor time. */
import { join } from "node:path";
import type { Benchmark, Row } from "./benchmark.ts";

const MAIN = join(import.meta.dirname!, "..", "cli", "main.ts");

/** Each input of `speed_scans.py`: the step of its output, the peer's arguments, and the ratio that is wanted. */
const SCANS = [
  { name: "sphere", step: "1", job: "sphere", degree: "150", atMost: 8 },
  { name: "band", step: "5", job: "sphere", degree: "26", atMost: 6 },
  { name: "plane", step: "1", job: "plane", degree: "0", atMost: 8, megabytes: 300 },
];

/** The least processor time of three runs, in seconds, and what the last printed. The shell's `times` counts it. */
async function timed(...command: string[]): Promise<{ seconds: number; printed: string }> {
  let seconds = Infinity, printed = "";
  for (let run = 0; run < 3; run++) {
    const shell = { args: ["-c", '"$@" && times', "sh", ...command], env: { OPENBLAS_NUM_THREADS: "1" } };
    const { success, stdout, stderr } = await new Deno.Command("bash", shell).output();
    if (!success) throw new Error(`${command.join(" ")} failed:\n${new TextDecoder().decode(stderr)}`);

    const lines = new TextDecoder().decode(stdout).trim().split("\n");
    const parts = Array.from(lines.at(-1)!.matchAll(/(\d+)m([\d.,]+)s/g), ([, m, s]) => 60 * +m + +s.replace(",", "."));
    seconds = Math.min(seconds, parts[0] + parts[1]);
    printed = lines.slice(0, -2).join("\n");
  }
  return { seconds, printed };
}

export const againstDucc: Benchmark = {
  name: "Transforms against ducc0",
  async run({ shared, scratch }): Promise<Row[]> {
    const python = Deno.env.get("NEARFAR_DUCC_PYTHON"), tool = (name: string): string => join(shared, "tools", name);
    if (!python) {
      console.log("     Nothing was timed: set NEARFAR_DUCC_PYTHON to a Python that has ducc0, numpy and pyarrow.");
      return [];
    }
    await new Deno.Command(python, { args: [tool("speed_scans.py"), scratch], stderr: "inherit" }).output();

    const rows: Row[] = [], output = join(scratch, "far.csv");
    for (const { name, step, job, degree, atMost, megabytes } of SCANS) {
      const scan = join(scratch, `${name}.csv`), args = ["transform", scan, "-o", output, "--step", step, "--json"];
      const own = await timed(Deno.execPath(), "run", "--quiet", "-A", MAIN, ...args);
      const peer = await timed(python, tool("time_ducc.py"), job, scan, output, degree);
      rows.push(
        { name: `The ${name}`, value: own.seconds, unit: "s" },
        { name: "Over ducc0", value: own.seconds / peer.seconds, atMost, unit: "×" },
        { name: "Peak memory", value: JSON.parse(own.printed).peak_memory_bytes / 1e6, atMost: megabytes, unit: "MB" },
      );
    }
    return rows;
  },
};
