/** Several antennas in one box, fitted together. */
import { join } from "node:path";
import type { Basis } from "../lib/basis/basis.ts";
import { reconstructPorts } from "../lib/fit/band/reconstruct.ts";
import { reconstruct } from "../lib/fit/reconstruct.ts";
import type { Reconstruction } from "../lib/fit/result.ts";
import { readField } from "../lib/formats/field/read.ts";
import { readSamples } from "../lib/reading/scan.ts";
import { compareFields } from "../lib/pattern/compare.ts";
import type { Field } from "../lib/pattern/field.ts";
import { addNoise } from "../lib/pattern/noise.ts";
import { thin } from "../lib/pattern/select.ts";
import { atMost, type Check, type Context } from "./check.ts";

/** The exact sphere's basis, and eight antennas in its box: their scans on a 15° grid at 45 dB, and their far fields. */
async function eightPorts(context: Context): Promise<{ basis: Basis; ports: Field[]; truths: Field[] }> {
  const basis = await context.basis(join(await context.sphere(3000), "case.toml"));
  const ports: Field[] = [], truths: Field[] = [];
  for (let seed = 1; seed <= 8; seed++) {
    const folder = await context.sphere(3000, ...seed > 1 ? ["--seed", `${seed}`] : []);
    const scan = thin(await readSamples(join(folder, "nearfield.csv"), { basis }), 15);
    ports.push({ ...addNoise(scan, 45, seed), port: `${seed}` });
    truths.push({ ...thin(await readField(join(folder, "farfield.csv")), 6), zone: "far" });
  }
  return { basis, ports, truths };
}

export const checks: Check[] = [{
  name: "eight on the exact sphere are each as accurate as alone",
  async run(context) {
    const { basis, ports, truths } = await eightPorts(context), errors = [], ratios = [];
    for (const [i, fit] of (await reconstructPorts(basis, { ports })).entries()) {
      const errorOf = async (own: Reconstruction): Promise<number> =>
        compareFields(await own.fieldAt(truths[i]), truths[i]).total;
      errors.push(await errorOf(fit));
      ratios.push(errors[i] / await errorOf(await reconstruct(basis, ports[i])));
    }
    return [
      atMost("greatest error", Math.max(...errors), 0.005),
      atMost("greatest ratio to the error alone", Math.max(...ratios), 1.01),
    ].join("; ");
  },
}];
