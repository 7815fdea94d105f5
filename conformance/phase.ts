/** Fits of readings that have no phase. Errors are of the complex far field, less one factor. */
import { evenDirections } from "../lib/pattern/directions.ts";
import { type Field, type Points, sphericalPoints } from "../lib/pattern/field.ts";
import { addNoise } from "../lib/pattern/noise.ts";
import { modesField } from "../lib/waves/modes.ts";
import { sphericalWaves } from "../lib/waves/transform.ts";
import { withoutPhase } from "../tests/support/range_faults.ts";
import { atLeast, atMost, type Check, type Context } from "./check.ts";
import { type Measured, measured, tryFit } from "./scans.ts";

export function evenPoints({ basis }: Measured, count: number): Points {
  return sphericalPoints(evenDirections(count).angles, basis.model.scan.radius);
}

/** The aircraft as built, and its noisy scan at so many even points. */
async function evenScan(context: Context, name: string, count: number, snr: number): Promise<[Measured, Field]> {
  const example = await measured(context, "as-built", ".", `${name}_`);
  const waves = await sphericalWaves({ ...example.scan, frequency: example.basis.model.frequency }, { degree: 36 });
  return [example, addNoise(modesField(waves, evenPoints(example, count)), snr, 1)];
}

function built(name: string, count: number, snr: number, limit: number, pairs = false): Check {
  return {
    name: `the aircraft as built, ${name}, from ${count} ${pairs ? "pairs" : "levels"} at ${snr} dB`,
    async run(context) {
      const [example, scan] = await evenScan(context, name, count, snr);
      const levels = withoutPhase(scan, pairs ? (position) => position : undefined);
      const { fit, total } = await tryFit(example, levels, { relative: true });
      const ratio = fit.estimate.total / total;
      atMost("estimate over it", ratio, 2);
      return `${atMost("error", total, limit)}, ${atLeast("estimate over it", ratio, 0.5)}`;
    },
  };
}

export const checks: Check[] = [
  built("true", 160, 45, 0.02),
  built("true", 312, 30, 0.04),
  built("true", 84, 45, 0.02, true),
  built("extras", 312, 45, 0.06),
];
