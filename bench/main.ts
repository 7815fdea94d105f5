/** Runs the benchmarks: `bench [--data DIR] [FILTER ...]`. A filter is part of a benchmark's name. */
import { join } from "node:path";
import { parseArgs } from "node:util";
import { openContext } from "../conformance/context.ts";
import { cgetrfBlocking } from "../ffi/lapack.ts";
import { seededRandom } from "../lib/common/random.ts";
import { Matrix } from "../lib/linalg/matrix.ts";
import { benchmarks as bands } from "./bands.ts";
import type { BenchContext, Row } from "./benchmark.ts";
import { benchmarks as fields } from "./fields.ts";
import { benchmarks as folders } from "./folders.ts";
import { benchmarks as ground } from "./ground.ts";
import { benchmarks as large } from "./large.ts";
import { benchmarks as materials } from "./materials.ts";
import { benchmarks as meshes } from "./meshes.ts";
import { benchmarks as mie } from "./mie.ts";
import { benchmarks as phase } from "./phase.ts";
import { benchmarks as placements } from "./placements.ts";
import { benchmarks as ports } from "./ports.ts";
import { benchmarks as range } from "./range.ts";
import { benchmarks as solvers } from "./solvers.ts";
import { benchmarks as waves } from "./waves.ts";

/** The order of the measured reflector, at which `cgetrf` is timed. */
const LU_ORDER = 10563;

function timeLu(): number {
  using matrix = Matrix.zeros(LU_ORDER, LU_ORDER);
  const random = seededRandom(1);
  for (let i = 0; i < matrix.data.length; i++) matrix.data[i] = random.uniform() - 0.5;
  const start = performance.now();
  cgetrfBlocking(matrix);
  const seconds = (performance.now() - start) / 1000, rate = 8 / 3 * LU_ORDER ** 3 / seconds / 1e9;
  console.log(`     cgetrf of order ${LU_ORDER}: ${seconds.toFixed(1)} s, ${rate.toFixed(0)} GFLOP/s`);
  return seconds;
}

/** Prints a row, and returns whether it missed its bound. */
function report({ name, value, atMost, atLeast, unit = "" }: Row): boolean {
  const bound = atMost !== undefined ? `(≤ ${atMost})` : atLeast !== undefined ? `(≥ ${atLeast})` : "";
  const missed = !(value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity));
  const figure = [Number(value.toPrecision(3)), unit, bound].filter((part) => part !== "").join(" ");
  console.log(`${missed ? "MISS" : bound ? "ok  " : "    "} ${name}: ${figure}`);
  return missed;
}

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({ options: { data: { type: "string" } }, allowPositionals: true });
  const shared = values.data ?? join(import.meta.dirname!, "..", "..", "shared");
  const all = [
    solvers,
    bands,
    ground,
    mie,
    materials,
    waves,
    range,
    phase,
    ports,
    placements,
    meshes,
    fields,
    folders,
    large,
  ]
    .flat();
  const chosen = all.filter(({ name, optIn }) =>
    positionals.length === 0 ? !optIn : positionals.some((filter) => name.toLowerCase().includes(filter.toLowerCase()))
  );
  if (chosen.length === 0 || !await Deno.stat(join(shared, "cases")).catch(() => false)) {
    console.error(
      "Usage: ./task bench [--data DIR] [FILTER ...]\n" +
        "DIR holds cases/ and tools/, and is ../shared by default. A filter is part of a benchmark's name.",
    );
    return 2;
  }
  await using base = await openContext(shared);
  let lu: number | undefined, misses = 0;
  const context: BenchContext = {
    ...base,
    luSeconds: (order) => Promise.resolve((lu ??= timeLu()) * (order / LU_ORDER) ** 3),
  };
  for (const benchmark of chosen) {
    console.log(`\n${benchmark.name}`);
    misses += (await benchmark.run(context)).filter(report).length;
  }
  console.log(`\n${misses} missed`);
  return misses === 0 ? 0 : 1;
}

Deno.exitCode = await main();
