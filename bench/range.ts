/** The fit, the plan and the live scan on a real range's data. */
import { join } from "node:path";
import { measured, readAt } from "../conformance/scans.ts";
import { saveBasis } from "../lib/basis/file.ts";
import { median } from "../lib/common/statistics.ts";
import { readPoints } from "../lib/formats/field/read.ts";
import { writeField } from "../lib/formats/field/write.ts";
import { type Field, sphericalPoints } from "../lib/pattern/field.ts";
import { sphereGrid } from "../lib/pattern/grid.ts";
import { addNoise } from "../lib/pattern/noise.ts";
import { thin } from "../lib/pattern/select.ts";
import { measure } from "../lib/plan/measure.ts";
import { modesField } from "../lib/waves/modes.ts";
import { sphericalWaves } from "../lib/waves/transform.ts";
import type { BenchContext, Benchmark, Row } from "./benchmark.ts";
import { nearfar, type Outcome } from "./command.ts";

const LU_ORDER = 10_563;
const SNR = 45;

async function inLus(context: BenchContext, name: string, seconds: number, atMost?: number): Promise<Row> {
  return { name, value: seconds / await context.luSeconds(LU_ORDER), atMost, unit: "LU" };
}

/** Runs `reconstruct` on a scan, with the basis that was saved under this name. */
async function fit({ scratch }: BenchContext, basis: string, scan: Field, ...flags: string[]): Promise<Outcome> {
  const [samples, output] = [join(scratch, "range.csv"), join(scratch, "range-far.csv")];
  await writeField(samples, scan);
  return await nearfar("reconstruct", join(scratch, basis), samples, "-o", output, ...flags);
}

export const benchmarks: Benchmark[] = [{
  name: "The aircraft as built",
  async run(context) {
    const { basis, scan } = await measured(context, "as-built", ".", "true_"), rows = [];
    await saveBasis(join(context.scratch, "built.basis"), basis);
    for (const name of ["true", "bent", "extras"]) {
      const samples = addNoise(thin((await measured(context, "as-built", ".", `${name}_`)).scan, 15), SNR, 1);
      const { wall } = await fit(context, "built.basis", samples);
      rows.push(await inLus(context, `${name}, from 312 samples`, wall, 1));
      if (name !== "true") continue;
      const plain = await fit(context, "built.basis", samples, "--correct", "none");
      rows.push({ name: "the same, against --correct none", value: wall / plain.wall, atMost: 2, unit: "×" });
    }

    const noisy = addNoise(scan, SNR, 1), steps: number[] = [];
    let last = performance.now();
    await measure(basis, {
      log: join(context.scratch, "timed.csv"),
      target: 0.01,
      candidates: scan,
      read({ theta, phi }) {
        steps.push((performance.now() - last) / 1000);
        const { values } = readAt(noisy, sphericalPoints(Float64Array.of(theta, phi)));
        last = performance.now();
        return { etheta: [values[0], values[1]], ephi: [values[2], values[3]] };
      },
    });
    return [
      ...rows,
      await inLus(context, "a live scan's median step", median(Float64Array.from(steps)), 0.015),
      await inLus(context, "its longest step", Math.max(...steps)),
    ];
  },
}, {
  name: "A scan of 130,000 rows",
  async run(context) {
    const { basis, scan } = await measured(context, "sphere");
    await saveBasis(join(context.scratch, "small.basis"), basis);
    const dense = modesField(
      await sphericalWaves(scan, { degree: 28 }),
      sphereGrid(180 / 255, basis.model.scan.radius),
    );
    const { wall, peak_memory_bytes } = await fit(context, "small.basis", addNoise(dense, SNR, 1));
    return [
      await inLus(context, "reconstruct", wall),
      { name: "peak memory", value: peak_memory_bytes / 1e9, atMost: 2, unit: "GB" },
    ];
  },
}, {
  name: "The reflector with its arm, aligned",
  async run(context) {
    const { basis, scan, folder } = await measured(context, "reflector-8ghz/case_arm.toml");
    const [file, points] = [join(context.scratch, "arm.basis"), join(context.scratch, "arm-points.csv")];
    await saveBasis(file, basis);
    const candidates = ["--candidates", join(folder, "nearfield.csv")];
    const plan = await nearfar("plan", file, "--count", "1300", ...candidates, "-o", points);
    const rows = [await inLus(context, "planning 1,300 points", plan.wall, 2)];
    const scans = [
      { label: "1,300 planned points", samples: readAt(scan, await readPoints(points)), limit: 0.09, lus: 3 },
      { label: "the whole scan", samples: scan, limit: 0.06 },
    ];
    for (const { label, samples, limit, lus } of scans) {
      const flags = ["--align", "--reference", join(folder, "farfield.csv")];
      const { wall, error, beam_error_db, estimated_error } = await fit(context, "arm.basis", samples, ...flags);
      rows.push(
        await inLus(context, `from ${label}`, wall, lus),
        { name: "  error", value: error.total, atMost: limit },
        { name: "  beam", value: beam_error_db, atMost: 0.5, unit: "dB" },
        { name: "  estimate over error", value: estimated_error / error.total, atLeast: 0.5 },
      );
    }
    return rows;
  },
}];
