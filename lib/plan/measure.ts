/** A live scan: the best next point, its reading, a new estimate, and a stop when that meets the target. */
import type { Basis } from "../basis/basis.ts";
import { InputError } from "../common/errors.ts";
import { norm, vectorAt } from "../common/vector.ts";
import { chosenCorrections, type CorrectOptions } from "../fit/corrections.ts";
import { learntBy } from "../fit/learnt.ts";
import { reconstruct } from "../fit/reconstruct.ts";
import type { Reconstruction } from "../fit/result.ts";
import type { Dipole } from "../geometry/model.ts";
import { readSamples } from "../measurement/samples.ts";
import type { Field } from "../pattern/field.ts";
import { commonRadius } from "../pattern/grid.ts";
import { asRegion } from "../pattern/region.ts";
import { checkPlanOptions, MOST_POSITIONS, type PlanOptions } from "./options.ts";
import { Planner } from "./planner.ts";
import { checkReading } from "./reply.ts";
import { type Reading, ScanLog } from "./scan_log.ts";

/** The position that a live scan asks for. */
export interface NextPoint {
  /** In degrees. */
  theta: number;
  /** In degrees. */
  phi: number;
  /** In metres. */
  radius: number;
  /** Of the far field, from the readings so far. */
  estimatedError: number;
  /** How many positions are measured already. */
  measured: number;
}

/** How a live scan is taken. It ends at the `count` or at the `target`, whichever comes first. */
export interface MeasureOptions extends Omit<PlanOptions, "probe" | "measured">, CorrectOptions {
  /** The CSV file that takes each reading before the next is asked for. A scan goes on from those that it has. */
  log: string;
  /** Moves the positioner, and reads both channels. It may say where the probe really was. */
  read(next: NextPoint): Reading | Promise<Reading>;
  /** Dipoles in the probe's own frame. By default the one that the case names. */
  probe?: Dipole[];
}

/** The log as last fitted. The scan may not stop at fewer positions than `least`. */
interface State {
  samples: Field;
  measured: number;
  least: number;
  fit: Reconstruction;
  warnings: string[];
}

/** A fit can match as many readings as the antenna has fields, whatever is wrong. It takes this many times more to show that. */
const SURPLUS = 1.5;
/** Until the forecast is this low, there are fewer readings than the antenna has fields, and nothing to learn from. */
const FIRST_FIT = 0.1;
/** Between fits the variances are held. The next fit comes when the scan has grown by a share within these. */
const GROWTH = { least: 0.04, most: 0.25 };

/**
 * Runs a live scan. Each step is a cheap update of the posterior. Now and then, and before it stops, all is fitted
 * afresh, so that the result is that of `reconstruct` on the log.
 *
 * @param basis The platform's response, at the frequency of the scan.
 * @param options The `log`, the way to `read`, the `target` error or the `count`, and where the positioner can go.
 * @returns The fit to all the readings.
 * @example
 * ```ts
 * import { loadBasis, measure, readCase, simulate, sphericalPoints } from "nearfar";
 *
 * const antenna = await simulate(await readCase("case.toml"));
 * const fit = await measure(await loadBasis("x.basis"), {
 *   log: "live.csv",
 *   count: 30,
 *   async read({ theta, phi, radius }) {
 *     const { values } = await antenna.fieldAt(sphericalPoints(Float64Array.of(theta, phi), radius));
 *     return { etheta: [values[0], values[1]], ephi: [values[2], values[3]] };
 *   },
 * });
 * console.log(fit.estimate.total);
 * ```
 */
export async function measure(basis: Basis, options: MeasureOptions): Promise<Reconstruction> {
  checkOptions(basis, options);
  const { count = MOST_POSITIONS, target = 0, signal } = options;
  using log = await ScanLog.open(options.log, options);
  const planner = await Planner.open([basis], options);
  const { angles, positions } = planner.candidates;

  let state = log.resumed ? await fitLog(basis, log, options) : undefined;
  let measured = state?.measured ?? 0;
  // The log has the places that were reached, so it cannot say which candidates have had their turn.
  const asked = new Set<number>();
  while (!state || (measured < count && (state.fit.estimate.total > target || measured < state.least))) {
    const course = await planner.course(state?.samples, state && learntBy(state.fit), asked);
    const before = measured;
    const scale = (state?.fit.estimate.total ?? 1) / course.errors.expected;
    let estimatedError = scale * course.errors.expected;
    for await (const choice of course.choices) {
      if (measured > 0 && measured + choice.positions.length > count) break;
      for (const position of choice.positions) {
        signal?.throwIfAborted();
        const [theta, phi] = angles!.subarray(2 * position);
        const place = { theta, phi, radius: +norm(vectorAt(positions, position)).toPrecision(12) };
        const reading = checkReading(await options.read({ ...place, estimatedError, measured: measured++ }), place);
        checkRadius(
          log,
          reading.radius,
          state ? commonRadius(state.samples) : options.radius ?? basis.model.scan.radius,
        );
        asked.add(position);
        await log.append({ ...reading, frequency: basis.model.frequency, time: Date.now() / 1000 });
      }
      estimatedError = scale * choice.expected;
      const growth = measured / before - 1;
      const due = state
        ? growth >= GROWTH.most || (growth >= GROWTH.least && estimatedError <= target && measured >= state.least)
        : estimatedError <= Math.max(target, FIRST_FIT);
      if (due || measured >= count) break;
    }
    if (measured === before) break;
    state = await fitLog(basis, log, options);
  }

  const { fit, warnings } = state!;
  if (options.count === undefined && fit.estimate.total > target) {
    warnings.push(`The target of ${target} is out of reach: no more positions can be added to these ${measured}.`);
  }
  for (const warning of warnings) options.onWarning?.(warning);
  return fit;
}

/** Every row of a log with no column for the radius is read at the `usual` one. */
function checkRadius({ path, holdsRadius }: ScanLog, radius: number, usual = NaN): void {
  if (holdsRadius || Math.abs(radius / usual - 1) < 1e-6) return;
  throw new InputError(`The log has no column r_m, so it cannot hold a reading at ${radius} m.`, {
    file: path,
    remedy: "Add that column, with the radius of the rows that it has, and go on.",
  });
}

/** Only the last fit's warnings are passed on, since more readings may answer those of the others. */
async function fitLog(
  basis: Basis,
  { path }: ScanLog,
  options: MeasureOptions,
): Promise<State> {
  const warnings: string[] = [];
  const onWarning = (text: string): void => void warnings.push(text);
  const samples = await readSamples(path, { basis, defaultRadius: options.radius, onWarning });
  const region = asRegion(options.region);
  const fit = await reconstruct(basis, samples, { ...options, region, onWarning, onProgress: undefined });
  const least = SURPLUS * learntBy(fit)!.determined / 2;
  return { samples, measured: samples.positions.length / 3, least, fit, warnings };
}

function checkOptions(basis: Basis, options: MeasureOptions): void {
  const { count, target, candidates } = options;
  checkPlanOptions([basis], options);
  chosenCorrections(options);
  if (count === undefined && target === undefined) {
    throw new InputError("A live scan needs an end.", { remedy: "Give a target error, a count, or both." });
  }
  if (candidates && (!candidates.angles || candidates.zone === "far")) {
    throw new InputError("A live scan reads Eθ and Eφ on a sphere, and these candidates are of another kind.", {
      file: candidates.file,
      remedy: "Give candidates with the columns theta_deg and phi_deg, or plan the points beforehand.",
    });
  }
}
