/** The error estimate, the advice, bad readings, planned points and alignment. */
import { join } from "node:path";
import { buildBasis } from "../lib/basis/build.ts";
import { wavelength } from "../lib/common/constants.ts";
import { distance, scale, unit } from "../lib/common/vector.ts";
import { readCase } from "../lib/formats/case.ts";
import { invertMotion } from "../lib/geometry/motion.ts";
import { addNoise } from "../lib/pattern/noise.ts";
import { thin } from "../lib/pattern/select.ts";
import { atLeast, atMost, type Check, type Context } from "./check.ts";
import { measured, moved, plannedPart, reflectorOnGrid, tryFit } from "./scans.ts";

/** Judges estimates over true errors: nine in ten within a factor of 2, and none under a third. */
function judge(ratios: number[]): string {
  const close = ratios.filter((ratio) => ratio >= 0.5 && ratio <= 2).length;
  return [
    atLeast(`of ${ratios.length} estimates, the share within 2×`, close / ratios.length, 0.9),
    atLeast("lowest ratio", Math.min(...ratios), 1 / 3),
    `highest ${Math.max(...ratios).toPrecision(3)}`,
  ].join(", ");
}

export const checks: Check[] = [
  {
    name: "the estimate on grids, cut-off scans and planned points, at SNRs of 20 to 60 dB",
    async run(context: Context): Promise<string> {
      const ratios = [];
      for (const name of ["sphere", "aircraft", "dipole-plate", "monopole-box"]) {
        const example = await measured(context, name), { basis, scan } = example;
        const scans = [
          ...[15, 30].flatMap((step) => [180, 130].map((thetaMax) => ({ samples: thin(scan, step), thetaMax }))),
          { samples: await plannedPart(basis, thin(scan, 6), 60), thetaMax: 180 },
        ];
        for (const { samples, thetaMax } of scans) {
          for (const snr of [20, 40, 60]) {
            const { fit, total } = await tryFit(example, addNoise(samples, snr, ratios.length), { thetaMax });
            ratios.push(fit.estimate.total / total);
          }
        }
      }
      return judge(ratios);
    },
  },
  {
    name: "the measured reflector from 400 planned points, and its estimates",
    async run(context: Context): Promise<string> {
      const reflector = await measured(context, "reflector-8ghz"), { basis, scan } = reflector;
      const results = [
        await tryFit(reflector, await plannedPart(basis, scan, 400)),
        await reflectorOnGrid(reflector),
        await tryFit(reflector, thin(scan, 9)),
      ];
      return [
        atMost("error", results[0].total, 0.35),
        atMost("beam (dB)", results[0].beamErrorDb, 0.5),
        judge(results.map(({ fit, total }) => fit.estimate.total / total)),
      ].join(", ");
    },
  },
  {
    name: "a wrong model raises the estimate, and the advice names it",
    async run(context: Context): Promise<string> {
      const sphere = await measured(context, "sphere"), right = await readCase(join(sphere.folder, "case.toml"));
      const wrong = {
        "no platform": { ...right, platform: undefined },
        "box beside the antenna": { ...right, boxes: [{ ...right.boxes[0], offset: [0.1, 0, 0] as const }] },
      };
      const figures = [], ratios = [];
      for (const [name, model] of Object.entries(wrong)) {
        const samples = addNoise(thin(sphere.scan, 15), 40, 1);
        const basis = await buildBasis(model);
        const { fit: { estimate }, total } = await tryFit({ ...sphere, basis }, samples);
        if (estimate.verdict !== "wrong-model") throw new Error(`With ${name}, the advice is: ${estimate.advice}`);
        figures.push(`${name}: error ${total.toPrecision(3)}, estimate ${estimate.total.toPrecision(3)}`);
        // Sources that the model lacks could hide a drift, and the estimate counts that though there is none here.
        const { noise, sampling, model: lacking } = estimate.causes!;
        ratios.push(Math.hypot(noise!, sampling!, lacking!) / total);
      }
      judge(ratios);
      return figures.join("; ");
    },
  },
  {
    name: "three readings among 312 multiplied by 10",
    async run(context: Context): Promise<string> {
      const aircraft = await measured(context, "aircraft"), clean = addNoise(thin(aircraft.scan, 15), 40, 1);
      const spoilt = [10, 301, 500],
        values = clean.values.map((value, i) => spoilt.includes(i >> 1) ? 10 * value : value);
      const { fit, total } = await tryFit(aircraft, { ...clean, values });
      const found = fit.badReadings.map(({ reading }) => reading).sort((a, b) => a - b);
      if (found.join() !== spoilt.join()) throw new Error(`Readings ${found} were found, not ${spoilt}`);
      return `all found; ${atMost("error over the clean scan's", total / (await tryFit(aircraft, clean)).total, 2)}`;
    },
  },
  {
    name: "aligning the aircraft, moved by 0.7 λ and turned by 3°",
    async run(context: Context): Promise<string> {
      const aircraft = await measured(context, "aircraft"), lambda = wavelength(aircraft.basis.model.frequency);
      const motion = { offset: scale(unit([4, -3, 5]), 0.7 * lambda), rotation: scale(unit([3, -4, 3]), 3) };
      const displaced = { ...aircraft, basis: moved(aircraft.basis, motion) }, back = invertMotion(motion);
      const { fit, total } = await tryFit(displaced, thin(aircraft.scan, 15), { align: true });
      return [
        atMost("error", total, 0.015),
        atMost("offset missed by (λ)", distance(fit.alignment!.offset, back.offset) / lambda, 0.05),
        atMost("rotation by (°)", distance(fit.alignment!.rotation, back.rotation), 0.5),
      ].join(", ");
    },
  },
  {
    name: "aligning the measured reflector",
    async run(context: Context): Promise<string> {
      const reflector = await measured(context, "reflector-8ghz/case_arm.toml");
      const { fit, total } = await tryFit(reflector, thin(reflector.scan, 4.5, 9), { align: true });
      const { offset, rotation } = fit.alignment!;
      return `${atMost("error", total, 0.18)}, moved by (${offset.map((metres) => (1e3 * metres).toFixed(1))}) mm ` +
        `and turned by (${rotation.map((angle) => angle.toFixed(2))})°`;
    },
  },
];
