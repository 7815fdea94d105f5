/** Platforms of hundreds of thousands of unknowns. */
import { join } from "node:path";
import { writeCarCase } from "../examples/car/write_case.ts";
import { aboveGround } from "../lib/pattern/ground.ts";
import { interpolate } from "../lib/pattern/interpolate.ts";
import { compareFields, loadBasis, planSamples, readCase, readField, simulate, sphereGrid, thin } from "../mod.ts";
import { build, memory, reconstructFrom } from "./basis.ts";
import type { Benchmark, Row } from "./benchmark.ts";
import { nearfarIn, type Outcome } from "./command.ts";

/** A basis against that of the checkout in NEARFAR_RELEASE, whose packages must be installed. */
async function againstRelease(built: Outcome, caseFile: string, output: string): Promise<Row[]> {
  const checkout = Deno.env.get("NEARFAR_RELEASE");
  if (!checkout) {
    console.log("     Release 0.1.0 was not timed: set NEARFAR_RELEASE to a checkout of it.");
    return [];
  }
  const { wall, peak_memory_bytes: bytes } = await nearfarIn(checkout, "basis", caseFile, "-o", output);
  return [
    { name: "the release's time", value: wall, unit: "s" },
    { name: "the release's peak memory", value: bytes / 1e9, unit: "GB" },
    { name: "time over the release's", value: built.wall / wall, atMost: 0.5, unit: "×" },
    { name: "memory over the release's", value: built.peak_memory_bytes / bytes, atMost: 0.5, unit: "×" },
  ];
}

const fineSphere: Benchmark = {
  name: "A sphere of 300,000 unknowns",
  async run(context): Promise<Row[]> {
    const folder = await context.sphere(300_000, "--edge", "0.1"), file = join(context.scratch, "x.basis");
    const built = await build(join(folder, "case.toml"), file), lu = await context.luSeconds(built.unknowns);
    const scan = thin(await readField(join(folder, "nearfield.csv")), 15, 15), reference = join(folder, "farfield.csv");
    const { wall, far } = await reconstructFrom(context, file, scan, "--at", reference);
    return [
      ...built.rows,
      { name: "dense LU over basis", value: lu / built.wall, atLeast: 600, unit: "×" },
      memory(built, 7),
      { name: "error from a 15° grid", value: compareFields(far, await readField(reference)).total, atMost: 0.0045 },
      { name: "reconstruct from 312 samples", value: wall, unit: "s" },
      ...await againstRelease(built, join(folder, "case.toml"), file),
    ];
  },
};

/** A sphere with a car's edges of λ/5. A regular grid would be too coarse for it, so its points are planned. */
function coarseSphere(name: string, unknowns: number): Benchmark {
  return {
    name,
    async run(context): Promise<Row[]> {
      const folder = await context.sphere(unknowns, "--edge", "0.2"), file = join(context.scratch, "x.basis");
      const built = await build(join(folder, "case.toml"), file), basis = await loadBasis(file);
      const scan = await readField(join(folder, "nearfield.csv"), { radius: basis.model.scan.radius });
      const { points } = await planSamples(basis, { count: 60, candidates: scan }),
        reference = join(folder, "farfield.csv");
      const { far } = await reconstructFrom(context, file, interpolate(scan, points), "--at", reference);
      return [
        ...built.rows,
        memory(built, 18),
        {
          name: "error from 60 planned points",
          value: compareFields(far, await readField(reference)).total,
          atMost: 0.02,
        },
      ];
    },
  };
}

const car: Benchmark = {
  name: "The car at 2.4 GHz",
  async run(context): Promise<Row[]> {
    const { caseFile, truthFile } = await writeCarCase(join(context.scratch, "car"), 2.4e9);
    const file = join(context.scratch, "x.basis"), built = await build(caseFile, file);
    const truth = await simulate(await readCase(truthFile)), { ground, scan } = truth.model;
    const { far } = await reconstructFrom(
      context,
      file,
      await truth.fieldAt(aboveGround(sphereGrid(15, scan.radius), ground)),
    );
    return [
      ...built.rows,
      {
        name: "basis over a dense LU of order 50,000",
        value: built.wall / await context.luSeconds(50000),
        atMost: 1,
        unit: "×",
      },
      memory(built),
      {
        name: "from a 15° grid, against a mesh 1.3 times finer",
        value: compareFields(far, await truth.fieldAt(far)).total,
        atMost: 0.03,
      },
    ];
  },
};

const connectedCar: Benchmark = {
  name: "The car at 5.9 GHz",
  optIn: true,
  async run(context): Promise<Row[]> {
    const { caseFile } = await writeCarCase(join(context.scratch, "car"), 5.9e9, 1, "absorbing");
    const built = await build(caseFile, join(context.scratch, "x.basis")), lu = await context.luSeconds(70000);
    return [
      ...built.rows,
      { name: "basis over a dense LU of order 70,000", value: built.wall / lu, atMost: 1, unit: "×" },
      memory(built, 18),
    ];
  },
};

export const benchmarks: Benchmark[] = [
  fineSphere,
  coarseSphere("A sphere of 2,900 λ², from planned points", 250_000),
  car,
  connectedCar,
  { ...coarseSphere("A million unknowns", 1_000_000), optIn: true },
];
