/** A real range: a platform that differs from its model, a receiver that drifts, a wall, a plane, and a live scan. */
import { join } from "node:path";
import { analyse } from "../lib/analysis/analyse.ts";
import { wavelength } from "../lib/common/constants.ts";
import { distance } from "../lib/common/vector.ts";
import { reconstruct } from "../lib/fit/reconstruct.ts";
import type { Reconstruction } from "../lib/fit/result.ts";
import { readField } from "../lib/formats/field/read.ts";
import { readSamples } from "../lib/reading/scan.ts";
import { compareFields } from "../lib/pattern/compare.ts";
import { intensities } from "../lib/pattern/directivity.ts";
import { type Field, sphericalPoints } from "../lib/pattern/field.ts";
import { addNoise } from "../lib/pattern/noise.ts";
import { thin } from "../lib/pattern/select.ts";
import { measure } from "../lib/plan/measure.ts";
import { withChannels, withDrift, withEcho } from "../tests/support/range_faults.ts";
import { atLeast, atMost, type Check, type Context } from "./check.ts";
import { type Measured, measured, named, plannedPart, readAt, tryFit } from "./scans.ts";

const SNR = 45;

/** The middle of the blade on the aircraft's back, in metres. */
const BLADE = [-0.045, 0, 0.055] as const;

let plan: Promise<Field> | undefined;

/** The aircraft as it was built, with its scans on a grid of 312 points and at 84 planned ones. */
async function asBuilt(context: Context, name: string): Promise<Measured & { scans: Field[] }> {
  const example = await measured(context, "as-built", ".", `${name}_`);
  plan ??= plannedPart(example.basis, example.scan, 84);
  return { ...example, scans: [thin(example.scan, 15), readAt(example.scan, await plan)] };
}

/** The error against its limit, and an estimate that is never under half of it. */
function judged({ fit, total }: { fit: Reconstruction; total: number }, limit: number): string {
  const label = `error from ${fit.samples.positions.length / 3}`;
  return `${atMost(label, total, limit)}, ${atLeast("estimate over it", fit.estimate.total / total, 0.5)}`;
}

function built(name: string, limits: number[]): Check {
  return {
    name: `the aircraft as built, ${name}`,
    async run(context: Context): Promise<string> {
      const example = await asBuilt(context, name), figures = [];
      for (const [i, scan] of example.scans.entries()) {
        const result = await tryFit(example, addNoise(scan, SNR, 1));
        named(result.fit, []);
        figures.push(judged(result, limits[i]));
        if (name !== "extras" || i > 0) continue;
        const misses = result.fit.strays.slice(0, 3).map(({ position }) => distance(position, BLADE));
        figures.push(
          atMost("blade missed by (λ)", Math.min(...misses) / wavelength(example.basis.model.frequency), 0.5),
        );
      }
      return figures.join("; ");
    },
  };
}

function faulty(...faults: ("channels" | "drift" | "echo")[]): Check {
  return {
    name: `the true aircraft, with ${faults.join(", ")}`,
    async run(context: Context): Promise<string> {
      const example = await asBuilt(context, "true"), figures = [];
      for (let [i, scan] of example.scans.entries()) {
        if (faults.includes("echo")) {
          scan = await withEcho(scan, (angles) => readAt(example.scan, sphericalPoints(angles)));
        }
        if (faults.includes("channels")) scan = withChannels(scan);
        if (faults.includes("drift")) scan = withDrift(scan);
        const result = await tryFit(example, addNoise(scan, SNR, 1), { relative: true });
        if (i === 0) named(result.fit, faults);
        figures.push(judged(result, [0.008, 0.012][i]));
      }
      return figures.join("; ");
    },
  };
}

/** The reflector with its arm, aligned, from planned points. */
async function alignedReflector(context: Context, limit: number, count: number): Promise<string> {
  const reflector = await measured(context, "reflector-8ghz/case_arm.toml"), { basis, scan } = reflector;
  const result = await tryFit(reflector, await plannedPart(basis, scan, count), { align: true });
  return `${judged(result, limit)}, ${atMost("beam (dB)", result.beamErrorDb, count < 400 ? Infinity : 0.5)}`;
}

export const checks: Check[] = [
  built("true", [0.005, 0.008]),
  built("bent", [0.012, 0.055]),
  built("extras", [0.012, 0.055]),
  faulty("drift"),
  faulty("channels"),
  faulty("echo"),
  faulty("channels", "drift", "echo"),
  {
    name: "a live scan of the true aircraft",
    async run(context: Context): Promise<string> {
      const { basis, scan, reference } = await measured(context, "as-built", ".", "true_");
      const noisy = addNoise(scan, SNR, 1);
      const fit = await measure(basis, {
        log: join(context.scratch, "live.csv"),
        target: 0.01,
        candidates: scan,
        read({ theta, phi }) {
          const { values } = readAt(noisy, sphericalPoints(Float64Array.of(theta, phi)));
          return { etheta: [values[0], values[1]], ephi: [values[2], values[3]] };
        },
      });
      const { total } = compareFields(await fit.fieldAt(reference), reference);
      return `${atMost("points", fit.samples.positions.length / 3, 84)}, ${judged({ fit, total }, 0.015)}`;
    },
  },
  { name: "the aligned reflector from 130 planned points", run: (context) => alignedReflector(context, 0.26, 130) },
  { name: "the aligned reflector from 400 planned points", run: (context) => alignedReflector(context, 0.15, 400) },
  {
    name: "a plane with an echo",
    async run(context: Context): Promise<string> {
      const basis = await context.basis("faults/plane/plane.toml");
      const fit = await reconstruct(
        basis,
        await readSamples(join(context.shared, "faults/plane/plane_echo.csv"), { basis }),
      );
      const far = await fit.farField({ step: 2 }), levels = intensities(far);
      const theta = far.angles[2 * levels.indexOf(levels.reduce((a, b) => Math.max(a, b)))];
      const missed = Math.abs((await analyse(far)).figures.directivityDbi.value - 10.96);
      return `${atMost("peak's θ", theta, 6)}, ${atMost("difference from 10.96 dBi", missed, 1)}`;
    },
  },
  {
    name: "scans that leave much unmeasured, or repeat themselves",
    async run(context: Context): Promise<string> {
      const fitOf = async (folder: string, model: string, scan: string): ReturnType<typeof tryFit> => {
        const file = (name: string): string => join(context.shared, "faults", folder, name);
        const basis = await context.basis(file(model));
        const reference: Field = { ...await readField(file("far.csv")), zone: "far" };
        return await tryFit({ basis, reference }, await readSamples(file(`${scan}.csv`), { basis }));
      };
      const expect = ({ estimate }: Reconstruction, verdict: string): void => {
        if (estimate.verdict !== verdict) throw new Error(`The verdict is not ${verdict}: ${estimate.advice}`);
      };
      const figures = [];
      for (const scan of ["noisy_twice", "two_cuts", "dead_channel", "one_cut", "one_pol"]) {
        const { fit, total } = await fitOf("sphere", "case.toml", scan);
        expect(fit, "measure-more");
        figures.push(atMost(`${scan}: estimate off by`, Math.exp(Math.abs(Math.log(fit.estimate.total / total))), 2));
      }
      expect((await fitOf("tiny", "case_5m.toml", "near_5m")).fit, "enough");
      return figures.join(", ");
    },
  },
];
