/** The floor, against the Mie series and against a problem that is mirrored by hand. */
import { join } from "node:path";
import { writeCarCase } from "../examples/car/write_case.ts";
import { analyse } from "../lib/analysis/analyse.ts";
import { DEGREE } from "../lib/common/constants.ts";
import { decibels, intensities } from "../lib/pattern/directivity.ts";
import { aboveGround } from "../lib/pattern/ground.ts";
import {
  compareFields,
  type Field,
  planSamples,
  readCase,
  readField,
  readSamples,
  reconstruct,
  simulate,
  sphereGrid,
  thin,
} from "../mod.ts";
import { withImageDipoles, withImageMesh } from "../tests/support/floor.ts";
import { atMost, type Check, type Context } from "./check.ts";

/** The peak directivity in dBi of a grid of `step` degrees that ends at the horizon, by the trapezoidal rule. */
function directivityAbove(field: Field, step: number): number {
  const levels = intensities(field);
  const power = levels.reduce((sum, level, i) => {
    const theta = field.angles![2 * i];
    return sum + level * Math.sin(theta * DEGREE) * (theta === 90 ? 0.5 : 1) * (step * DEGREE) ** 2;
  }, 0);
  return decibels(4 * Math.PI * Math.max(...levels) / power);
}

const dome: Check = {
  name: "a dome on the floor, from a 15° grid",
  async run(context: Context): Promise<string> {
    const folder = await context.sphere(4000, "--ground"), basis = await context.basis(join(folder, "case.toml"));
    const reference: Field = { ...await readField(join(folder, "farfield.csv")), zone: "far" };
    const fit = await reconstruct(basis, thin(await readSamples(join(folder, "nearfield.csv"), { basis }), 15));
    const { figures } = await analyse(fit);
    return [
      atMost("error", compareFields(await fit.fieldAt(reference), reference).total, 0.003),
      atMost("directivity, dB off", Math.abs(figures.directivityDbi.value - directivityAbove(reference, 3)), 0.1),
    ].join(", ");
  },
};

const car: Check = {
  name: "the car at 433 MHz, from 40 planned points",
  async run(context: Context): Promise<string> {
    const { caseFile, truthFile } = await writeCarCase(join(context.scratch, "car"), 433e6);
    const basis = await context.basis(caseFile), { sources, ...spec } = await readCase(truthFile);
    const platform = { mesh: withImageMesh(basis.model.platform!.mesh, 0) };
    const truth = await simulate({ ...spec, platform, ground: undefined, sources: withImageDipoles(sources, 0) });
    const reference = await truth.fieldAt(aboveGround(sphereGrid(2), basis.model.ground));
    const fit = await reconstruct(basis, await truth.fieldAt((await planSamples(basis, { count: 40 })).points));
    return atMost("error", compareFields(await fit.fieldAt(reference), reference).total, 0.01);
  },
};

export const checks: Check[] = [dome, car];
