/** The integrals and the two solvers, against other solvers and against each other. */
import { join } from "node:path";
import { readMesh } from "../lib/formats/mesh/read.ts";
import {
  type Basis,
  buildBasis,
  compareFields,
  type Field,
  monostaticRcs,
  readCase,
  readField,
  readSamples,
  reconstruct,
  simulate,
  sphericalPoints,
  thin,
} from "../mod.ts";
import { atLeast, atMost, type Check, type Context } from "./check.ts";

/** The far field that a basis alone recovers from a case's scan, thinned to these steps, at the points of its reference. */
async function recover(
  basis: Basis,
  folder: string,
  steps: [number, number],
  backend?: "webgpu" | "cpu",
): Promise<Field> {
  const samples = thin(await readSamples(join(folder, "nearfield.csv"), { basis }), ...steps);
  const directions = thin(await readField(join(folder, "farfield.csv")), 6, 6);
  return await (await reconstruct(basis, samples, { backend, correct: "none" })).fieldAt({
    ...directions,
    zone: "far",
  });
}

function solversAgree(name: string, steps: [number, number]): Check {
  return {
    name: `the fast and dense solvers agree on ${name}`,
    async run(context: Context): Promise<string> {
      const folder = join(context.shared, "cases", name), usual = await context.basis(join(folder, "case.toml"));
      const solver = usual.record.solver === "dense" ? "fast" : "dense";
      const other = await buildBasis(usual.model, { solver, formulation: usual.record.formulation });
      const { total } = compareFields(await recover(other, folder, steps), await recover(usual, folder, steps));
      return atMost("difference", total, 0.005);
    },
  };
}

/** The mean difference in dB, with both curves floored 40 dB below the reference's peak. */
export function meanDifference(levels: number[], reference: number[]): number {
  const floor = Math.max(...reference) - 40;
  return levels.reduce((sum, level, i) => sum + Math.abs(Math.max(level, floor) - Math.max(reference[i], floor)), 0) /
    levels.length;
}

const austin: Check = {
  name: "the Austin benchmark's aircraft: monostatic RCS at 2.58 GHz",
  async run({ shared }: Context): Promise<string> {
    const mesh = await readMesh(join(shared, "public/mesh/other/Closed-Duct_PRIME_model_meshAA.inp"));
    const spec = {
      frequencies: [2.58e9],
      platform: { mesh, scale: 9.1875 / 592.763 },
      boxes: [],
      sources: [],
      scan: {},
    };
    // The curves start nose-on, and the mesh's nose points along −x.
    const azimuths = Array.from({ length: 37 }, (_, i) => 5 * i);
    const rcs = await monostaticRcs(
      spec,
      sphericalPoints(Float64Array.from(azimuths.flatMap((phi) => [90, 180 + phi]))),
    );
    const figures: string[] = [];
    for (const [reading, polarisation] of ["V", "H"].entries()) {
      const text = await Deno.readTextFile(join(shared, `public/rcs/austin/ref_rcs.IV.A.s1.fx1.${polarisation}.txt`));
      const rows = text.trim().split("\n").map((line) => line.trim().split(/\s+/).map(Number));
      const reference = azimuths.map((phi) => rows.find((row) => row[2] === phi)![3]);
      const levels = azimuths.map((_, i) => 10 * Math.log10(rcs[2 * i + reading]));
      figures.push(
        atMost(`${polarisation}, mean difference in dB with φ = 0 nose-on`, meanDifference(levels, reference), 0.5),
        atLeast("tail-on", meanDifference(levels.toReversed(), reference), 0.5),
      );
    }
    return figures.join("; ");
  },
};

export const checks: Check[] = [
  {
    name: "a plate's scattered plane wave, against bempp-cl",
    async run({ shared }: Context): Promise<string> {
      const folder = join(shared, "cases", "dipole-plate"),
        reference = await readField(join(folder, "planewave_farfield.csv"));
      const planeWave = { theta: 40, phi: 25, polarisation: "theta" } as const;
      const simulation = await simulate(await readCase(join(folder, "case.toml")), { planeWave });
      return atMost("error", compareFields(await simulation.fieldAt(reference), reference).total, 0.01);
    },
  },
  {
    name: "WebGPU and the CPU give one far field",
    async run({ sphere }: Context): Promise<string> {
      const folder = await sphere(3000), spec = await readCase(join(folder, "case.toml")), fields: Field[] = [];
      for (const backend of ["webgpu", "cpu"] as const) {
        fields.push(await recover(await buildBasis(spec, { backend }), folder, [15, 15], backend));
      }
      return atMost("difference", compareFields(fields[0], fields[1]).total, 1e-3);
    },
  },
  solversAgree("aircraft", [15, 15]),
  solversAgree("reflector-8ghz", [4.5, 9]),
  austin,
];
