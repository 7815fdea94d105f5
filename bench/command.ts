import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The parts of the commands' JSON that benchmarks read, and the wall time of the whole process. */
export interface Outcome {
  wall: number;
  unknowns: number;
  rank: number;
  solver: string;
  seconds: Record<string, number>;
  peak_memory_bytes: number;
  error: { total: number };
  estimated_error: number;
  beam_error_db: number;
  assembly_seconds: number;
}

/** Runs a program that prints one JSON object. */
export async function runJson(program: string, args: string[]): Promise<Outcome> {
  const start = performance.now();
  const { success, stdout, stderr } = await new Deno.Command(program, { args }).output();
  if (!success) throw new Error(`${[program, ...args].join(" ")} failed:\n${new TextDecoder().decode(stderr)}`);
  return { ...JSON.parse(new TextDecoder().decode(stdout)), wall: (performance.now() - start) / 1000 };
}

/** Runs the command line in a process of its own, so that start-up is timed and the peak memory is that command's. */
export function nearfar(...args: string[]): Promise<Outcome> {
  return nearfarIn(fileURLToPath(new URL("..", import.meta.url)), ...args);
}

/** The same for the checkout in a folder. */
export function nearfarIn(checkout: string, ...args: string[]): Promise<Outcome> {
  return runJson(Deno.execPath(), ["run", "--quiet", "-A", join(checkout, "cli", "main.ts"), ...args, "--json"]);
}
