/** The floor, against the Mie series, a problem that is mirrored by hand, and nec2c. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { writeCarCase } from "../examples/car/write_case.ts";
import { analyse } from "../lib/analysis/analyse.ts";
import { DEGREE, SPEED_OF_LIGHT } from "../lib/common/constants.ts";
import type { Vector } from "../lib/common/vector.ts";
import { boxMesh } from "../lib/geometry/shapes.ts";
import { decibels, intensities } from "../lib/pattern/directivity.ts";
import { aboveGround } from "../lib/pattern/ground.ts";
import { withinCone } from "../lib/pattern/select.ts";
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
import { dipole, relativeDifference } from "../tests/support/dipoles.ts";
import { withImageDipoles, withImageMesh } from "../tests/support/floor.ts";
import { atMost, type Check, type Context } from "./check.ts";
import { necFarField } from "./nec.ts";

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

const ASPHALT = { permittivity: 5, conductivity: 0.002 }, SOIL = { permittivity: 13, conductivity: 0.05 };

const wires: Check = {
  name: "wires over real ground, against nec2c's Sommerfeld ground",
  async run({ scratch }: Context): Promise<string> {
    const wave = { theta: 50, phi: 20, polarisation: "theta" } as const;
    const directions = withinCone(sphereGrid(20), 85), figures: string[] = [];
    for (const z of [0.5, 0.067, 0.02, 0.006]) {
      const shapes: Vector[][] = [[[-0.24, 0, z], [0.24, 0, z]], [[0, 0, z], [0, 0, z + 0.3], [0.3, 0.2, z + 0.3]]];
      let worst = 0;
      for (const [medium, points] of [ASPHALT, SOIL].flatMap((own) => shapes.map((shape) => [own, shape] as const))) {
        const wires = [{ points, radius: 2e-4 }], rest = { boxes: [], sources: [], scan: {} };
        const spec = { frequencies: [SPEED_OF_LIGHT], wires, ground: { z: 0, medium }, ...rest };
        const { values } = await (await simulate(spec, { planeWave: wave, backend: "cpu" })).fieldAt(directions);
        const nec = await necFarField({ wires, segment: 0.008, wave, floor: true, medium }, directions.angles, scratch);
        worst = Math.max(worst, relativeDifference(values, nec));
      }
      figures.push(atMost(`${z} λ up`, worst, 0.03));
    }
    return figures.join(", ");
  },
};

const fast: Check = {
  name: "the fast solver over real ground, against the dense one",
  async run(): Promise<string> {
    const platform = { mesh: boxMesh([0, 0, 0.22], [5, 0.3, 0.3], 0.15), remesh: false };
    const sources = [dipole("electric", [2.2, 0, 0.67], [1, 0, 1])], ground = { z: 0, medium: ASPHALT };
    const spec = { frequencies: [SPEED_OF_LIGHT], platform, ground, sources, boxes: [], scan: {} };
    const fieldBy = async (solver: "dense" | "fast"): Promise<Float64Array> => {
      const onWarning = (text: string): void => assert.doesNotMatch(text, /solved again/);
      return (await (await simulate(spec, { solver, onWarning })).fieldAt(aboveGround(sphereGrid(5), ground))).values;
    };
    return atMost("error", relativeDifference(await fieldBy("fast"), await fieldBy("dense")), 0.005);
  },
};

export const checks: Check[] = [dome, car, wires, fast];
