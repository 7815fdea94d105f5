/** Layered spheres against their series, thin plates against the Austin benchmark, and a real car with its glass. */
import { join } from "node:path";
import { AUSTIN_LAYERS, austinPlate } from "../conformance/materials.ts";
import { aboveGround } from "../lib/pattern/ground.ts";
import {
  addNoise,
  buildBasis,
  type Case,
  compareFields,
  type Dipole,
  planSamples,
  readCase,
  readField,
  readSamples,
  reconstruct,
  simulate,
  sphereGrid,
  thin,
} from "../mod.ts";
import type { BenchContext, Benchmark, Row } from "./benchmark.ts";

/** Writes an exact case, and prints its dipoles, which are radial. */
const WRITE_CASE = `
import json, sys
sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
from layered_case import LayeredCase
settings = json.loads(sys.argv[3])
case = LayeredCase(**{**settings, "permittivity": complex(settings["permittivity"])})
case.write(sys.argv[2])
print(json.dumps([
    {"kind": "magnetic" if magnetic else "electric", "position": at, "amplitude": [moment.real, moment.imag],
     "direction": [x / sum(y * y for y in at) ** 0.5 for x in at]}
    for at, moment, magnetic in case.dipoles]))`;

async function layeredCase(
  { shared, scratch }: BenchContext,
  settings: object,
): Promise<{ folder: string; spec: Case }> {
  const folder = await Deno.makeTempDir({ dir: scratch });
  const args = ["-c", WRITE_CASE, join(shared, "tools"), folder, JSON.stringify(settings)];
  const { stdout } = await new Deno.Command("python3", { args, stderr: "inherit" }).output();
  const sources: Dipole[] = JSON.parse(new TextDecoder().decode(stdout));
  return { folder, spec: { ...await readCase(join(folder, "case.toml")), sources } };
}

const GLASS = { kind: "radome", unknowns: 6000, permittivity: "6.5-0.13j" };
const TISSUE = { kind: "ball", permittivity: "45-18j", edge: 0.04 };

const SPHERES: [string, object, number][] = [
  ["4 mm of glass at 2.4 GHz", GLASS, 0.02],
  ["4 mm of glass at 5.9 GHz", { ...GLASS, frequency: 5.9e9 }, 0.04],
  ["4 mm of ε = 10 − 3j on metal", { kind: "coated", permittivity: "10-3j" }, 0.03],
  ["a ball of ε = 3", { kind: "ball", permittivity: "3", edge: 0.06 }, 0.02],
  ["a ball of ε = 45 − 18j", TISSUE, 0.02],
  ["a layer of air", { kind: "radome", permittivity: "1" }, 0.002],
  ["a ball of air", { kind: "ball", permittivity: "1" }, 0.002],
];

const spheres: Benchmark = {
  name: "Materials: layered spheres",
  async run(context): Promise<Row[]> {
    const rows: Row[] = [];
    for (const [name, settings, atMost] of SPHERES) {
      const { folder, spec } = await layeredCase(context, settings),
        truth = await readField(join(folder, "farfield.csv"));
      rows.push({ name, value: compareFields(await (await simulate(spec)).fieldAt(truth), truth).total, atMost });
    }
    return rows;
  },
};

const fit: Benchmark = {
  name: "Materials: a fit beside a lossy ball",
  async run(context): Promise<Row[]> {
    const { folder, spec } = await layeredCase(context, TISSUE), basis = await buildBasis(spec);
    const samples = thin(await readSamples(join(folder, "nearfield.csv"), { basis }), 30);
    const result = await reconstruct(basis, addNoise(samples, 45, 1)),
      truth = await readField(join(folder, "farfield.csv"));
    const absorbed = result.absorbedPower! / (await simulate(spec)).absorbedPower!;
    return [
      { name: "samples", value: samples.positions.length / 3, atMost: 84 },
      { name: "error at 45 dB", value: compareFields(await result.fieldAt(truth), truth).total, atMost: 0.01 },
      { name: "absorbed power, over that of the known sources", value: absorbed, unit: "×" },
    ];
  },
};

const plates: Benchmark = {
  name: "Materials: the Austin plates at 5.12 GHz",
  async run({ shared }): Promise<Row[]> {
    const rows: Row[] = [];
    for (const set of Object.keys(AUSTIN_LAYERS) as (keyof typeof AUSTIN_LAYERS)[]) {
      const differences = await austinPlate(shared, set, "f10");
      rows.push(...differences.map((value, i) => ({ name: `${set}, ${"VH"[i]}`, value, unit: "dB", atMost: 1 })));
    }
    return rows;
  },
};

async function prius({ shared, scratch }: BenchContext, finer: number): Promise<Case> {
  const file = join(scratch, `prius-${finer}.toml`);
  await Deno.writeTextFile(
    file,
    `frequency = "433 MHz"
    [platform]
    mesh = ${JSON.stringify(join(shared, "cases", "prius", "Hybrid.obj"))}
    units = "cm"
    exclude = ["Wheels3", "Hybrid_Interior"]
    max_edge = { near = "${0.1 / finer} lambda", far = "${0.2 / finer} lambda" }
    [[material]]
    parts = ["Hybrid_Windows"]
    layers = [{ permittivity = 6.5, loss_tangent = 0.02, thickness = "4 mm" }]
    [ground]
    z = 0
    [box]
    center = [0, 0.8, 1.66]
    size = [0.12, 0.12, 0.12]
    [scan]
    radius = 5
    [[source]]
    kind = "electric"
    position = [0.01, 0.81, 1.65]
    moment = [2e-4, 0, 1e-3]`,
  );
  return await readCase(file);
}

const car: Benchmark = {
  name: "Materials: a real car with its glass at 433 MHz",
  async run(context): Promise<Row[]> {
    const basis = await buildBasis(await prius(context, 1)), truth = await simulate(await prius(context, 1.3));
    const reference = await truth.fieldAt(aboveGround(sphereGrid(2), basis.model.ground));
    const result = await reconstruct(basis, await truth.fieldAt((await planSamples(basis, { count: 60 })).points));
    const { total } = compareFields(await result.fieldAt(reference), reference);
    return [
      { name: "unknowns", value: basis.platformCurrents.rows },
      { name: "error from 60 planned points, against a mesh 1.3 times finer", value: total, atMost: 0.02 },
    ];
  },
};

export const benchmarks: Benchmark[] = [spheres, fit, plates, car];
