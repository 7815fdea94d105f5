/** The accuracy of the far field, against exact solutions, other solvers and measurements. */
import { join } from "node:path";
import { buildBasis } from "../lib/basis/build.ts";
import { reconstruct } from "../lib/fit/reconstruct.ts";
import { readSamples } from "../lib/reading/scan.ts";
import { readField } from "../lib/formats/field/read.ts";
import { Matrix } from "../lib/linalg/matrix.ts";
import { multiply } from "../lib/linalg/multiply.ts";
import { compareFields } from "../lib/pattern/compare.ts";
import { sphereGrid } from "../lib/pattern/grid.ts";
import { addNoise } from "../lib/pattern/noise.ts";
import { thin } from "../lib/pattern/select.ts";
import { modesField } from "../lib/waves/modes.ts";
import { sphericalWaves } from "../lib/waves/transform.ts";
import { atLeast, atMost, type Check, type Context } from "./check.ts";
import { measured, reflectorOnGrid, tryFit } from "./scans.ts";

/** The error from each grid step, in degrees, against its limit. */
function onGrids(name: string, limits: Record<number, number>, data?: string): Check {
  return {
    name: `${data ? `${name}/${data}` : name} from regular grids`,
    async run(context: Context): Promise<string> {
      const example = await measured(context, name, data), figures = [];
      for (const [step, limit] of Object.entries(limits)) {
        figures.push(atMost(`error at ${step}°`, (await tryFit(example, thin(example.scan, +step))).total, limit));
      }
      return figures.join(", ");
    },
  };
}

export const checks: Check[] = [
  onGrids("sphere", { 15: 0.002 }),
  onGrids("dipole-plate", { 18: 0.003, 30: 0.01 }),
  onGrids("aircraft", { 18: 0.003, 30: 0.01 }),
  onGrids("monopole-box", { 15: 0.01 }),
  onGrids("monopole-box", { 15: 0.01 }, "solid"),
  {
    name: "the sphere from a 15° grid at an SNR of 30 dB",
    async run(context: Context): Promise<string> {
      const sphere = await measured(context, "sphere");
      return atMost("error", (await tryFit(sphere, addNoise(thin(sphere.scan, 15), 30, 1))).total, 0.02);
    },
  },
  {
    name: "a sphere of 580 λ² with edges of λ/5, whose antenna few samples of a 15° grid see",
    async run(context: Context): Promise<string> {
      const sphere = await measured(context, join(await context.sphere(50_000, "--edge", "0.2"), "case.toml"));
      const samples = thin(sphere.scan, 15), { fit, total } = await tryFit(sphere, samples);
      const plain = await tryFit(sphere, samples, { correct: "none" });
      return [
        atMost("error", total, 0.01),
        atLeast("estimate over it", fit.estimate.total / total, 0.5),
        `the plain fit's ${plain.total.toPrecision(3)}`,
      ].join(", ");
    },
  },
  {
    name: "one basis, and scans at two radii",
    async run(context: Context): Promise<string> {
      const { basis, scan } = await measured(context, "sphere");
      const farther = modesField(await sphericalWaves(scan, { degree: 28 }), sphereGrid(15, 1.7));
      const [first, second] = [await reconstruct(basis, thin(scan, 15)), await reconstruct(basis, farther)];
      const { total } = compareFields(await second.farField({ step: 6 }), await first.farField({ step: 6 }));
      return atMost("difference", total, 1e-3);
    },
  },
  {
    name: "the aircraft from 40 samples and an isolated scan",
    async run(context: Context): Promise<string> {
      const aircraft = await measured(context, "aircraft"), samples = thin(aircraft.scan, 45);
      const errorWith = async (name: string): Promise<number> => {
        const isolated = await readField(join(context.shared, "cases", name, "isolated_nearfield.csv"));
        return (await tryFit(aircraft, samples, { isolated })).total;
      };
      const without = (await tryFit(aircraft, samples)).total;
      return `${atMost("error", await errorWith("aircraft"), 0.003)} from ${without.toPrecision(3)} without; ` +
        atMost("with another antenna's, the ratio", await errorWith("dipole-plate") / without, 1.5);
    },
  },
  {
    name: "Method 2 on the aircraft",
    async run(context: Context): Promise<string> {
      const aircraft = await measured(context, "aircraft");
      return atMost("error at 15°", (await tryFit(aircraft, thin(aircraft.scan, 15), { method: 2 })).total, 0.01);
    },
  },
  {
    name: "the measured reflector from 1,640 samples, as CSV and as published",
    async run(context: Context): Promise<string> {
      const reflector = await measured(context, "reflector-8ghz"), { basis, folder } = reflector;
      const { total, beamErrorDb } = await reflectorOnGrid(reflector);
      const path = join(folder, "original", "SR40_SH4000_8d000GHz_theta4.5phi9.mat");
      const patterns = [];
      for (const samples of [await readSamples(path, { basis }), thin(reflector.scan, 4.5, 9)]) {
        patterns.push(await (await reconstruct(basis, samples, { correct: "none" })).farField({ step: 3 }));
      }
      const difference = compareFields(patterns[0], patterns[1]).total;
      return [
        atMost("error", total, 0.26),
        atMost("beam (dB)", beamErrorDb, 0.5),
        atMost("difference from the .mat", difference, 1e-3),
      ].join(", ");
    },
  },
  {
    name: "the measured reflector from its authors' 834 points",
    async run(context: Context): Promise<string> {
      const reflector = await measured(context, "reflector-8ghz"), { basis, folder } = reflector;
      const samples = await readSamples(join(folder, "original", "SR40_SH4000_8d000GHz_CPQR.mat"), { basis });
      const { total, beamErrorDb } = await tryFit(reflector, samples);
      return `${atMost("beam (dB)", beamErrorDb, 0.5)}, error ${total.toPrecision(3)}`;
    },
  },
  {
    name: "a measured Ku-band plane predicts one farther out",
    async run({ shared }: Context): Promise<string> {
      const frequency = 12.4e9, folder = join(shared, "public", "field", "planar");
      const plane = (number: string): ReturnType<typeof readField> =>
        readField(join(folder, `Ku-band_Plane_${number}.txt`), { frequency });
      const box = { center: [0, 0, -0.005], size: [0.12, 0.12, 0.01], maxEdge: 0.008 } as const;
      const basis = await buildBasis({ frequencies: [frequency], boxes: [box], sources: [], scan: {} });
      const farther = await plane("10"),
        predicted = await (await reconstruct(basis, await plane("00"))).fieldAt(farther);
      const [a, b] = [predicted, farther].map(({ values }) => Matrix.vector(values));
      return atLeast("correlation", (await multiply(a, b, { left: "C" })).norm() / (a.norm() * b.norm()), 0.99);
    },
  },
];
