/** Each job's command and script, in processes of their own, on a small input and on one ten times as large. */
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import type { Benchmark, Row } from "../benchmark.ts";
import { Inputs } from "./inputs.ts";
import { type Job, JOBS, openRange } from "./jobs.ts";
import type { Cost } from "./meter.ts";

const here = (...path: string[]): string => join(import.meta.dirname!, ...path);
const [COMMAND, SCRIPT] = [here("..", "..", "cli", "main.ts"), here("script.ts")];

const HEADING = [
  "| Job, and what grows | Command, s | Script, s | Growth | Command over script | Peak memory, MB |",
  "| --- | --- | --- | --- | --- | --- |",
].join("\n");

/** Ten times the input may cost this many times the work, and a command this many times its script. */
const MOST = { growth: 12, overScript: 1.5 };

/**
 * Runs a program in a new folder of links to the inputs, and answers any request for a reading. It has one thread of
 * BLAS, since idle ones would count as work.
 */
async function costOf(inputs: Inputs, ...args: string[]): Promise<Cost> {
  const cwd = await Deno.makeTempDir({ dir: dirname(inputs.folder) }), meter = join(cwd, "cost.json");
  for await (const { name } of Deno.readDir(inputs.folder)) {
    await Deno.symlink(join(inputs.folder, name), join(cwd, name));
  }
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", "-A", "--config", here("..", "..", "deno.json"), "--preload", here("meter.ts"), ...args],
    cwd,
    env: { NEARFAR_METER: meter, OPENBLAS_NUM_THREADS: "1" },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();

  const complaint = child.stderr.text(), replies = child.stdin.getWriter();
  let range: Awaited<ReturnType<typeof openRange>> | undefined;
  for await (const line of createInterface({ input: Readable.from(child.stdout) })) {
    if (!line.startsWith('{"next"')) continue;
    const { theta_deg, phi_deg } = JSON.parse(line).next;
    range ??= await openRange(await inputs.file("full.csv"));
    await replies.write(new TextEncoder().encode(`${JSON.stringify(range(theta_deg, phi_deg))}\n`));
  }

  if (!(await child.status).success) throw new Error(`${args.join(" ")} failed:\n${await complaint}`);
  const cost = JSON.parse(await Deno.readTextFile(meter));
  await Deno.remove(cwd, { recursive: true });
  return cost;
}

async function costsOf(job: Job, inputs: Inputs): Promise<{ command: Cost; script: Cost }> {
  const words = job.command.replace("COUNT", await Deno.readTextFile(await inputs.file("count"))).split(" ");
  for (const word of words) await inputs.file(word);
  const [command, script] = await Promise.all([costOf(inputs, COMMAND, ...words), costOf(inputs, SCRIPT, job.name)]);
  return { command, script };
}

/** What the rows of a run share. `start` is the seconds of a script that does nothing. */
let opened: Promise<{ sizes: Inputs[]; start: number }> | undefined;
const largeScripts = new Map<string, number>();

async function open(scratch: string): NonNullable<typeof opened> {
  const sizes = ([1, 10] as const).map((size) => new Inputs(join(scratch, `table-${size}`), size));
  for (const { folder } of sizes) await Deno.mkdir(folder);
  // The first runs fill Deno's cache.
  await costOf(sizes[0], COMMAND, "--version");
  await costOf(sizes[0], SCRIPT);
  return { sizes, start: (await costOf(sizes[0], SCRIPT)).seconds };
}

async function rowsOf(job: Job, scratch: string): Promise<Row[]> {
  const { sizes, start } = await (opened ??= open(scratch));
  const [small, large] = [await costsOf(job, sizes[0]), await costsOf(job, sizes[1])];
  const growth = (large.script.seconds - start) / (small.script.seconds - start);
  const overScript = large.command.seconds / large.script.seconds;
  largeScripts.set(job.name, large.script.seconds);

  const cells = [
    ...(["command", "script"] as const).map((kind) =>
      [small, large].map((run) => run[kind].seconds.toFixed(1)).join("; ")
    ),
    growth.toFixed(1),
    overScript.toFixed(2),
    [small, large].map(({ command }) => 10 * Math.round(command.bytes / 1e7)).join("; "),
  ];
  console.log(`| ${[job.name, ...cells].join(" | ")} |`);

  const [other = "", atMost] = job.against ?? [];
  return [
    { name: "growth", value: growth, atMost: job.mostGrowth ?? MOST.growth },
    { name: "command over script", value: overScript, atMost: MOST.overScript },
    ...largeScripts.has(other)
      ? [{ name: `over ${other}`, value: large.script.seconds / largeScripts.get(other)!, atMost }]
      : [],
  ];
}

export const benchmarks: Benchmark[] = JOBS.map((job) => ({
  name: `table: ${job.name}`,
  heading: HEADING,
  run: ({ scratch }) => rowsOf(job, scratch),
}));
