import { join } from "node:path";
import { readField } from "../lib/formats/field/read.ts";
import { writeField } from "../lib/formats/field/write.ts";
import type { Field } from "../lib/pattern/field.ts";
import { sphereGrid } from "../lib/pattern/grid.ts";
import type { Benchmark, Row } from "./benchmark.ts";
import { betterOfTwo } from "./repeat.ts";

/** A field on 500 values of θ, with as many of φ as give this many positions. */
function scan(positions: number, radius?: number): Field {
  const points = sphereGrid([180 / 499, 360 * 500 / positions], radius);
  return { ...points, frequency: 1e9, values: new Float64Array(4 * positions).map((_, i) => Math.sin(i)) };
}

const FILES: [label: string, extension: string, field: (rows: number) => Field][] = [
  ["spherical CSV", "csv", (rows) => scan(rows, 2)],
  ["CSV of any geometry", "csv", (rows) => ({ ...scan(rows / 2, 2), angles: undefined })],
  [".cut", "cut", (rows) => scan(rows)],
];

/** Reading a scan takes linear time. */
export const benchmarks: Benchmark[] = [{
  name: "A scan of a million rows",
  async run({ scratch }) {
    const results: Row[] = [];
    for (const [label, extension, field] of FILES) {
      const path = join(scratch, `large.${extension}`), seconds: number[] = [];
      for (const rows of [100_000, 1_000_000]) {
        await writeField(path, field(rows));
        seconds.push(await betterOfTwo(() => readField(path), 1_000_000 / rows));
      }
      await Deno.remove(path);
      results.push(
        { name: `Reading ${label}, a million rows`, value: seconds[1], unit: "s" },
        { name: `Reading ${label}, against a tenth of them`, value: seconds[1] / seconds[0], atMost: 12, unit: "×" },
      );
    }
    return results;
  },
}];
