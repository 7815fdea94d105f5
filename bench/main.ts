/** Runs the benchmarks: `bench [--data DIR] [FILTER ...]`. A filter is part of a benchmark's name. */
import { join } from "node:path";
import { parseArgs } from "node:util";
import { openContext } from "../conformance/context.ts";
import { cgetrfBlocking } from "../ffi/lapack.ts";
import { seededRandom } from "../lib/common/random.ts";
import { Matrix } from "../lib/linalg/matrix.ts";
import { benchmarks as bands } from "./bands.ts";
import type { BenchContext, Row } from "./benchmark.ts";
import { benchmarks as ground } from "./ground.ts";
import { benchmarks as large } from "./large.ts";
import { benchmarks as materials } from "./materials.ts";
import { benchmarks as mie } from "./mie.ts";
import { benchmarks as phase } from "./phase.ts";
import { benchmarks as placements } from "./placements.ts";
import { benchmarks as range } from "./range.ts";
import { benchmarks as solvers } from "./solvers.ts";
import { benchmarks as table } from "./table/table.ts";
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

function isMiss({ value, atMost, atLeast }: Row): boolean {
  return !(value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity));
}

function report(row: Row): void {
  const { name, value, atMost, atLeast, unit = "" } = row;
  const bound = atMost !== undefined ? `(≤ ${atMost})` : atLeast !== undefined ? `(≥ ${atLeast})` : "";
  const figure = [Number(value.toPrecision(3)), unit, bound].filter((part) => part !== "").join(" ");
  console.log(`${isMiss(row) ? "MISS" : bound ? "ok  " : "    "} ${name}: ${figure}`);
}

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({ options: { data: { type: "string" } }, allowPositionals: true });
  const shared = values.data ?? join(import.meta.dirname!, "..", "..", "shared");
  const all = [
    table,
    solvers,
    bands,
    ground,
    mie,
    materials,
    waves,
    range,
    phase,
    placements,
    large,
  ]
    .flat();
  const chosen = all.filter(({ name, optIn }) =>
    positionals.length === 0 ? !optIn : positionals.some((filter) => name.toLowerCase().includes(filter.toLowerCase()))
  );
  const hasData = chosen.every(({ heading }) => heading) || await Deno.stat(join(shared, "cases")).catch(() => false);
  if (chosen.length === 0 || !hasData) {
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
  for (const [i, { name, heading, run }] of chosen.entries()) {
    if (!heading || heading !== chosen[i - 1]?.heading) console.log(`\n${heading ?? name}`);
    const rows = await run(context), missed = rows.filter(isMiss);
    (heading ? missed : rows).forEach(report);
    misses += missed.length;
  }
  console.log(`\n${misses} missed`);
  return misses === 0 ? 0 : 1;
}

Deno.exitCode = await main();
