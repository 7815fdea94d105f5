/** What the benchmarks of the solvers share. */
import { join } from "node:path";
import { type Field, readField, writeField } from "../mod.ts";
import type { BenchContext, Row } from "./benchmark.ts";
import { nearfar, type Outcome } from "./command.ts";

/** Builds a basis with default options, and gives the rows that every such run has. */
export async function build(caseFile: string, output: string): Promise<Outcome & { rows: Row[] }> {
  const predicted = await nearfar("basis", caseFile, "--dry-run"),
    built = await nearfar("basis", caseFile, "-o", output);
  const label = `${built.unknowns} unknowns`, { total: _, ...stages } = built.seconds;
  const rows: Row[] = [
    { name: `${label}, rank ${built.rank}, ${built.solver} solver`, value: built.wall, unit: "s" },
    ...Object.entries(stages).map(([stage, value]) => ({ name: `${label}, ${stage}`, value, unit: "s" })),
    {
      name: `${label}, error of the predicted memory`,
      value: Math.abs(predicted.peak_memory_bytes / built.peak_memory_bytes - 1),
      atMost: 0.3,
    },
  ];
  return { ...built, rows };
}

/** The peak memory, in GB. */
export function memory({ unknowns, peak_memory_bytes }: Outcome, atMost?: number): Row {
  return { name: `${unknowns} unknowns, peak memory`, value: peak_memory_bytes / 1e9, atMost, unit: "GB" };
}

/** Reconstructs through the command line, by default to a 1° grid. */
export async function reconstructFrom(
  { scratch }: BenchContext,
  basis: string,
  samples: Field,
  ...flags: string[]
): Promise<{ wall: number; far: Field }> {
  const input = join(scratch, "samples.csv"), output = join(scratch, "far.csv");
  await writeField(input, samples);
  return {
    wall: (await nearfar("reconstruct", basis, input, "-o", output, ...flags)).wall,
    far: await readField(output),
  };
}
