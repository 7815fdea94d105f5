/** The errors that every range has, and sound scans that once passed for faulty ones. */
import { join } from "node:path";
import { wavelength } from "../lib/common/constants.ts";
import { scale, unit } from "../lib/common/vector.ts";
import { readField } from "../lib/formats/field/read.ts";
import { total as sum } from "../lib/inference/prior.ts";
import type { Field } from "../lib/pattern/field.ts";
import { addNoise } from "../lib/pattern/noise.ts";
import { thin, withinCone } from "../lib/pattern/select.ts";
import { readSamples } from "../lib/reading/scan.ts";
import { modesField } from "../lib/waves/modes.ts";
import { sphericalWaves } from "../lib/waves/transform.ts";
import { withLeakage, withShakyPositions } from "../tests/support/range_faults.ts";
import { atLeast, atMost, type Check, type Context } from "./check.ts";
import { type Measured, measured, moved, named, tryFit } from "./scans.ts";

const SNR = 45;

/** A case, a scan and its true far field, as files of one folder. */
async function fromFiles(
  context: Context,
  folder: string,
  ...[model, scan, truth]: string[]
): Promise<Omit<Measured, "folder">> {
  const file = (name: string): string => join(context.shared, folder, name);
  const basis = await context.basis(file(model));
  const reference: Field = { ...await readField(file(truth)), zone: "far" };
  return { basis, reference, scan: await readSamples(file(scan), { basis }) };
}

export const checks: Check[] = [
  {
    name: "a positioner that is off by 0.2° and 1 mm, over ten seeds",
    async run(context: Context): Promise<string> {
      const sphere = await measured(context, "sphere");
      const waves = await sphericalWaves(sphere.scan, { degree: 28 });
      const errors = [], unaided = [];
      for (let seed = 1; seed <= 10; seed++) {
        const off = { degrees: 0.2, metres: 1e-3, seed };
        const shaky = await withShakyPositions(thin(sphere.scan, 15), (points) => modesField(waves, points), off);
        const samples = addNoise(shaky, SNR, seed);
        const { fit, total } = await tryFit(sphere, samples);
        named(fit, ["positions"]);
        errors.push(total);
        unaided.push((await tryFit(sphere, samples, { correct: ["model"] })).total);
      }
      const ratio = atMost("over that with no correction of them", sum(errors) / sum(unaided), 0.6);
      return `mean error ${(sum(errors) / errors.length).toPrecision(3)}, ${ratio}`;
    },
  },
  {
    name: "leakage at −36 dB, and a model that is 0.1 λ out",
    async run(context: Context): Promise<string> {
      const sphere = await measured(context, "sphere"), { basis, scan } = sphere;
      const leaky = await tryFit(sphere, addNoise(withLeakage(thin(scan, 15), -36), SNR, 1));
      named(leaky.fit, ["leakage"]);

      const offset = scale(unit([4, -3, 5]), 0.1 * wavelength(basis.model.frequency));
      const displaced = { ...sphere, basis: moved(basis, { offset, rotation: [0, 0, 0] }) };
      const { fit, total } = await tryFit(displaced, addNoise(thin(scan, 30), SNR, 1), { relative: true });
      named(fit, []);
      return `${atMost("error with leakage", leaky.total, 0.004)}, ${atMost("out of place, from 84", total, 0.006)}`;
    },
  },
  {
    name: "the CubeSat",
    async run(context: Context): Promise<string> {
      const { basis, scan, reference } = await fromFiles(
        context,
        "cases/cubesat",
        "case.toml",
        "scan.csv",
        "farfield.csv",
      );
      const front = { basis, reference: withinCone(reference, 60) };
      const { fit, total } = await tryFit(front, scan, { region: { theta: [0, 60] }, relative: true });
      const ratio = Math.exp(Math.abs(Math.log(fit.estimate.total / total)));
      return `${atMost("error", total, 0.015)}, ${atMost("estimate off by", ratio, 1.5)}`;
    },
  },
  {
    name: "four sound scans with a source outside the box",
    async run(context: Context): Promise<string> {
      const figures = [];
      for (const name of ["live_log", "false_drift", "good_readings_dropped", "two_dipoles"]) {
        const model = name === "false_drift" ? "free.toml" : "small.toml";
        const example = await fromFiles(context, "faults/trust", model, `${name}.csv`, `${name}_truth.csv`);
        const { fit, total } = await tryFit(example, example.scan);
        named(fit, []);
        atMost(`${name}: bad readings`, fit.badReadings.length, 0);
        figures.push(
          `${name}: error ${total.toPrecision(2)}, ${atLeast("estimate over it", fit.estimate.total / total, 0.5)}`,
        );
      }
      return figures.join("; ");
    },
  },
];
