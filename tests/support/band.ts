/** What the tests of `sweep` share. They run on the worked example's band of three frequencies. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { readFields } from "../../lib/formats/field/read.ts";
import { buildModel, compareFields, readCase, simulate, sphereGrid } from "../../mod.ts";
import { type Ended, type Folder, NEARFAR } from "./cli.ts";

export const CHANNELS = ["2.8GHz", "3GHz", "3.2GHz"];

/** A name that a shell, or Slurm's patterns for log files, would take apart. */
export const AWKWARD = `it's "a" $(band) 100%j; #1`;

/** The keys of `sweep --json` that the tests read. */
export interface Swept {
  frequencies: { frequency_hz: number; status: string; failure?: string; gain_dbi?: number }[];
  alignment?: { offset_m: number[]; rotation_deg: number[] };
  jobs?: string[];
  results: Record<string, unknown>[];
  warnings: string[];
}

export async function sweep(folder: Folder, args: string[], env?: Record<string, string>): Promise<Ended & Swept> {
  const ended = await folder.run(Deno.execPath(), [...NEARFAR, "sweep", ...args, "--json"], env);
  assert.notEqual(ended.stdout, "", ended.stderr);
  return { ...ended, ...JSON.parse(ended.stdout) };
}

export function statuses({ frequencies }: Swept): string[] {
  return frequencies.map(({ status }) => status);
}

/** Starts a sweep into `output`, and sends it a signal as soon as its first basis is built. */
export async function interruptSweep(
  folder: Folder,
  output: string,
  args: string[],
  signal: Deno.Signal,
  env?: Record<string, string>,
): Promise<void> {
  const child = new Deno.Command(Deno.execPath(), {
    args: [...NEARFAR, "sweep", ...args, "-o", output],
    cwd: folder.path,
    env,
    stdout: "null",
    stderr: "piped",
  }).spawn();
  // Local jobs share the pipe, so it closes only when they have gone too.
  let messages: string | undefined;
  const closed = new Response(child.stderr).text().then((text) => messages = text);
  while (!existsSync(folder.file(`${output}/${CHANNELS[0]}/basis.json`))) {
    assert.equal(messages, undefined);
    await sleep(20);
  }
  child.kill(signal);
  await Promise.all([closed, child.status]);
}

/** When each file was last written. */
export function modified(folder: Folder, names: string[]): number[] {
  return names.map((name) => Deno.statSync(folder.file(name)).mtime!.getTime());
}

/** The error of each frequency of a gathered far field, against a direct solve of the case's point source. */
export async function bandErrors(folder: Folder, caseName: string, fieldName: string): Promise<number[]> {
  const spec = await readCase(folder.file(caseName)), errors: number[] = [];
  for (const field of await readFields(folder.file(fieldName))) {
    const truth = await simulate(await buildModel(spec, { frequency: field.frequency }));
    errors.push(compareFields({ ...field, zone: "far" }, await truth.fieldAt(sphereGrid(10))).total);
  }
  return errors;
}
