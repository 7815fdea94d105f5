/** Platforms of hundreds of thousands of unknowns. */
import { join } from "node:path";
import { writeCarCase } from "../examples/car/write_case.ts";
import { aboveGround } from "../lib/pattern/ground.ts";
import { compareFields, readCase, readField, simulate, sphereGrid, thin } from "../mod.ts";
import { build, memory, reconstructFrom } from "./basis.ts";
import type { Benchmark, Row } from "./benchmark.ts";

function sphere(name: string, unknowns: number, edge: string, speedUp: number, gigabytes: number): Benchmark {
  return {
    name,
    async run(context): Promise<Row[]> {
      const folder = await context.sphere(unknowns, "--edge", edge), file = join(context.scratch, "x.basis");
      const built = await build(join(folder, "case.toml"), file), lu = await context.luSeconds(built.unknowns);
      const scan = thin(await readField(join(folder, "nearfield.csv")), 15, 15);
      const reference = join(folder, "farfield.csv");
      const { wall, far } = await reconstructFrom(context, file, scan, "--at", reference);
      return [
        ...built.rows,
        { name: "dense LU over basis", value: lu / built.wall, atLeast: speedUp, unit: "×" },
        memory(built, gigabytes),
        { name: "error from a 15° grid", value: compareFields(far, await readField(reference)).total, atMost: 0.01 },
        { name: "reconstruct from 312 samples", value: wall, unit: "s" },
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

export const benchmarks: Benchmark[] = [
  sphere("A sphere of 300,000 unknowns", 300_000, "0.1", 600, 7),
  car,
  { ...sphere("A million unknowns", 1_000_000, "0.125", 2500, 18), optIn: true },
];
