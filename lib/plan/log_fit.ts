/** A live scan's log as fitted, and whether that is good enough to stop on. */
import type { Basis } from "../basis/basis.ts";
import { sameFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { reconstructBand } from "../fit/band/reconstruct.ts";
import type { CorrectOptions } from "../causes/list.ts";
import type { Reconstruction } from "../fit/result.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Scan } from "../measurement/measurement.ts";
import { readMeasurements } from "../reading/scan.ts";
import type { Field, Points } from "../pattern/field.ts";
import { selectPositions } from "../pattern/select.ts";
import type { PlanOptions } from "./options.ts";

/** How a live scan's log is fitted. */
export interface FittingOptions extends CorrectOptions {
  /** The time factor of the readings. By default the data decide. */
  timeConvention?: "+jwt" | "-iwt";
  /** In place of `reconstructBand`, for a fit with more options than these. */
  fit?(scan: Scan, run: RunOptions): Promise<Reconstruction[]>;
}

interface LogFitOptions extends FittingOptions, Omit<PlanOptions, "probe"> {
  log: string;
  /** One for each basis. */
  probes: (Dipole[] | undefined)[];
  /** Even directions, in which fits are compared. */
  directions: Points;
}

export interface LogFit {
  /** The positions that the log has. */
  points: Points;
  /** One for each frequency and, within it, each port. */
  fits: Reconstruction[];
  /** The greatest of their estimates. */
  error: number;
  /** The scan may not stop at fewer positions than this. */
  least: number;
  /** Only the last fit's are passed on, since more readings may answer those of the others. */
  warnings: string[];
}

/** A fit can match as many readings as the antenna has fields, whatever is wrong. It takes this many times more to show that. */
const SURPLUS = 1.5;
/** The share of the positions, the latest, without which a fit that meets its target is made again. */
const HELD_OUT = 0.2;
/** More readings move a far field by less than its error was. An estimate may itself be out by this factor. */
const MOST_MOVE = 1.5;

export async function fitLog(bases: Basis[], options: LogFitOptions): Promise<LogFit> {
  const warnings: string[] = [];
  const onWarning = (text: string): void => void warnings.push(text);
  const basisAt = (frequency: number): Promise<Basis> =>
    Promise.resolve(bases.find(({ model }) => sameFrequency(model.frequency, frequency))!);
  const fit = (scan: Scan, onWarning?: RunOptions["onWarning"]): Promise<Reconstruction[]> => {
    const run = { signal: options.signal, onWarning, onProgress: undefined };
    return options.fit?.(scan, run) ?? reconstructBand(basisAt, scan, { ...options, probe: undefined, ...run });
  };

  const band = await readLog(bases, { ...options, onWarning });
  const [points] = band[0].ports;
  const count = points.positions.length / 3;
  const fits = await fit(band, onWarning);
  const error = Math.max(...fits.map(({ estimate }) => estimate.total));
  // A position has two readings, and a level is half of one.
  const least = SURPLUS * Math.max(...fits.map((each) => each.learnt.determined)) / (points.phaseGroups ? 1 : 2);
  const fitted = { points, fits, error, least, warnings };
  const { target = 0 } = options;
  if (error > target || count < least) return fitted;

  // A scan stops on the first estimate that is low, and so would seek out one that is low by mistake.
  const earlier = await fit(band.map((each) => ({ ...each, ports: each.ports.map(withoutLatest) })));
  for (const [i, before] of earlier.entries()) {
    const move = await difference(before, fits[i], options.directions);
    if (move <= Math.max(target, MOST_MOVE * before.estimate.total)) continue;
    warnings.push(
      `The estimate may be too low: the last positions moved the far field by ${move.toPrecision(2)}, where ` +
        `${before.estimate.total.toPrecision(2)} was estimated. Measure more.`,
    );
    return { ...fitted, least: count / (1 - HELD_OUT) };
  }
  return fitted;
}

/** The readings at each basis's frequency. */
async function readLog(bases: Basis[], options: LogFitOptions): Promise<Scan> {
  const { log, radius: defaultRadius, thetaMax, timeConvention, probes, onWarning } = options;
  // The probes are modelled once for the whole scan.
  const model = bases.map(({ model }) => ({ ...model, scan: { ...model.scan, probe: undefined } }));
  const scan = await readMeasurements(log, { model, defaultRadius, thetaMax, timeConvention, onWarning });
  return scan.map((measurement, i) => ({ ...measurement, probe: probes[i] }));
}

function withoutLatest(samples: Field): Field {
  return selectPositions(samples, (i) => i < (1 - HELD_OUT) * samples.positions.length / 3);
}

/** Of two far fields, less one complex factor, which a drift leaves open: √(1 − |aᴴb|²/(‖a‖²‖b‖²)). */
async function difference(first: Reconstruction, second: Reconstruction, directions: Points): Promise<number> {
  const { values: a } = await first.fieldAt(directions);
  const { values: b } = await second.fieldAt(directions);
  let [re, im] = [0, 0];
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  return Math.sqrt(Math.max(0, 1 - (Math.hypot(re, im) / Math.hypot(...a) / Math.hypot(...b)) ** 2));
}
