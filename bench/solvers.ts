/** The speed, memory and accuracy of `basis` and `reconstruct` at full size. */
import { join } from "node:path";
import { writeAircraftCase } from "../examples/aircraft/write_case.ts";
import {
  addNoise,
  compareFields,
  type Field,
  loadBasis,
  modesField,
  planSamples,
  type Points,
  readCase,
  readField,
  reconstruct,
  simulate,
  sphereGrid,
  sphericalWaves,
  thin,
} from "../mod.ts";
import { build, memory, reconstructFrom } from "./basis.ts";
import type { Benchmark, Row } from "./benchmark.ts";
import { nearfar, type Outcome, runJson } from "./command.ts";

const fill: Benchmark = {
  name: "Matrix fill against bempp-cl",
  async run({ shared, scratch, sphere }): Promise<Row[]> {
    const folder = await sphere(10000), python = Deno.env.get("NEARFAR_BEMPP_PYTHON");
    const dense = (): Promise<Outcome> =>
      nearfar("basis", join(folder, "case.toml"), "-o", join(scratch, "x.basis"), "--solver", "dense");
    // The peer is timed after a whole assembly that compiles its kernels, so this gets two runs as well.
    const [own] = [await dense(), await dense()].sort((a, b) => a.seconds.fill - b.seconds.fill);
    const rows: Row[] = [{ name: `${own.unknowns} unknowns, fill`, value: own.seconds.fill, unit: "s" }];
    if (!python) {
      console.log("     The peer was not timed: set NEARFAR_BEMPP_PYTHON to a Python that has bempp-cl.");
      return rows;
    }
    const script = join(shared, "tools", "time_bempp.py");
    const peer =
      (await runJson(python, [script, join(folder, "platform.msh"), "3e9", "--precision", "single"])).assembly_seconds;
    return [...rows, { name: "bempp-cl", value: peer, unit: "s" }, {
      name: "speed-up",
      value: peer / own.seconds.fill,
      atLeast: 3,
      unit: "×",
    }];
  },
};

const reflector: Benchmark = {
  name: "The measured reflector",
  async run(context): Promise<Row[]> {
    const folder = join(context.shared, "cases", "reflector-8ghz"), basis = join(context.scratch, "reflector.basis");
    const built = await build(join(folder, "case.toml"), basis), lu = await context.luSeconds(built.unknowns);
    const dense = await nearfar(
      "basis",
      join(folder, "case.toml"),
      "-o",
      join(context.scratch, "x.basis"),
      "--solver",
      "dense",
    );
    const samples = thin(await readField(join(folder, "nearfield.csv")), 4.5, 9);
    const { wall } = await reconstructFrom(context, basis, samples, "--correct", "none");
    const corrected = await reconstructFrom(context, basis, samples);
    return [
      ...built.rows,
      { name: "basis over cgetrf", value: built.wall / lu, atMost: 1.5, unit: "×" },
      memory(built, 2.5),
      { name: "with the dense solver, basis over cgetrf", value: dense.wall / lu, atMost: 1.5, unit: "×" },
      { ...memory(dense, 2.5), name: "with the dense solver, peak memory" },
      { name: "reconstruct --correct none from 1,640 samples", value: wall, unit: "s" },
      { name: "the same over cgetrf", value: wall / lu, atMost: 0.5, unit: "×" },
      { name: "with corrections, over cgetrf", value: corrected.wall / lu, atMost: 1, unit: "×" },
    ];
  },
};

const sphere: Benchmark = {
  name: "A sphere of the thesis's size",
  async run(context): Promise<Row[]> {
    const folder = await context.sphere(50000), file = join(context.scratch, "sphere.basis");
    const built = await build(join(folder, "case.toml"), file), lu = await context.luSeconds(built.unknowns);
    const basis = await loadBasis(file), reference = await readField(join(folder, "farfield.csv"));
    const scan = await readField(join(folder, "nearfield.csv"), { radius: basis.model.scan.radius });
    const { wall, far } = await reconstructFrom(context, file, thin(scan, 15, 15));
    // The exact scan is band-limited, so its spherical waves give the truth at any planned point.
    const modes = await sphericalWaves({ ...scan, frequency: basis.model.frequency }, { degree: 50 });
    const planned = modesField(modes, (await planSamples(basis, { count: 40 })).points);
    const errorFrom = async (samples: Field): Promise<number> =>
      compareFields(await (await reconstruct(basis, samples)).fieldAt(reference), reference).total;
    return [
      ...built.rows,
      { name: "dense LU over basis", value: lu / built.wall, atLeast: 90, unit: "×" },
      memory(built, 2),
      { name: "error from a 15° grid", value: compareFields(far, reference).total, atMost: 0.005 },
      { name: "reconstruct from 312 samples", value: wall, unit: "s" },
      { name: "reconstruct over dense LU", value: wall / lu, atMost: 0.01, unit: "×" },
      { name: "error from 40 planned points", value: await errorFrom(planned), atMost: 0.01 },
      { name: "the same at an SNR of 40 dB", value: await errorFrom(addNoise(planned, 40, 1)), atMost: 0.025 },
    ];
  },
};

const aircraft: Benchmark = {
  name: "The full-size aircraft",
  async run(context): Promise<Row[]> {
    const { caseFile, truthFile } = await writeAircraftCase(join(context.scratch, "aircraft"));
    const file = join(context.scratch, "aircraft.basis"),
      built = await build(caseFile, file),
      basis = await loadBasis(file);
    const truth = await simulate(await readCase(truthFile)), reference = await truth.fieldAt(sphereGrid(2));
    const errorFrom = async (points: Points): Promise<number> =>
      compareFields(await (await reconstruct(basis, await truth.fieldAt(points))).fieldAt(reference), reference).total;
    return [
      ...built.rows,
      {
        name: "dense LU over basis",
        value: await context.luSeconds(built.unknowns) / built.wall,
        atLeast: 60,
        unit: "×",
      },
      memory(built),
      {
        name: "error from 312 samples",
        value: await errorFrom(sphereGrid(15, basis.model.scan.radius)),
        atMost: 0.015,
      },
      {
        name: "error from 80 planned points",
        value: await errorFrom((await planSamples(basis, { count: 80 })).points),
        atMost: 0.02,
      },
    ];
  },
};

const growth: Benchmark = {
  name: "Growth from 12,500 to 125,000 unknowns",
  async run({ scratch, sphere }): Promise<Row[]> {
    const small = await build(join(await sphere(12500), "case.toml"), join(scratch, "x.basis"));
    const large = await build(join(await sphere(125000), "case.toml"), join(scratch, "x.basis"));
    const exponent = (key: "wall" | "peak_memory_bytes"): number =>
      Math.log(large[key] / small[key]) / Math.log(large.unknowns / small.unknowns);
    return [
      ...small.rows,
      memory(small),
      ...large.rows,
      memory(large, 16),
      { name: "exponent of time", value: exponent("wall"), atMost: 1.6 },
      { name: "exponent of memory", value: exponent("peak_memory_bytes"), atMost: 1.4 },
    ];
  },
};

export const benchmarks: Benchmark[] = [fill, reflector, sphere, aircraft, growth];
