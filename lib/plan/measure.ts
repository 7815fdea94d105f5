/** A live scan: the best next point, its readings, a new estimate, and a stop when that meets the target. */
import type { Basis } from "../basis/basis.ts";
import { InputError } from "../common/errors.ts";
import { sameFrequency } from "../common/frequency.ts";
import { chosenCorrections } from "../causes/list.ts";
import type { Reconstruction } from "../fit/result.ts";
import { fitLog, type FittingOptions, type LogFit } from "./log_fit.ts";
import { checkPlanOptions, MOST_POSITIONS, type PlanOptions } from "./options.ts";
import { type Course, type Followed, Planner, probeFor } from "./planner.ts";
import { Range } from "./range.ts";
import type { NextPoint, Reply } from "./reply.ts";
import { ScanLog } from "./scan_log.ts";

/** How a live scan is taken. It ends at the `count` or at the `target`, whichever comes first. */
export interface MeasureOptions extends Omit<PlanOptions, "measured" | "positionError">, FittingOptions {
  /** The CSV file that takes each reply before the next point is asked for. A scan goes on from those that it has. */
  log: string;
  /** Moves the positioner, and reads both channels. It may say where the probe really was, or skip the point. */
  read(next: NextPoint): Reply | Promise<Reply>;
}

/** Until the forecast is this low, there are fewer readings than the antenna has fields, and nothing to learn from. */
const FIRST_FIT = 0.1;
/** Between fits the variances are held. The next fit comes when the scan has grown by a share within these. */
const GROWTH = { least: 0.04, most: 0.25 };
/** A step costs in proportion to the frequencies and ports that it follows, and their best points are much alike. */
const MOST_FOLLOWED = 3;
/** A course counts on every choice being read. It is made afresh when this many were not. */
const MOST_MISSES = 4;

/**
 * Runs a live scan. Each step is a cheap update of the posterior. Now and then, and before it stops, all is fitted
 * afresh, so that the result is that of `reconstruct` on the log.
 *
 * @param bases The platform's response at the frequency of the scan, or a list of them for a band.
 * @param options The `log`, the way to `read`, the `target` error or the `count`, and where the positioner can go.
 * @returns For a list, a fit for each frequency and, within it, each port. Otherwise the fit of the port known least.
 * @example
 * ```ts
 * import { loadBasis, measure, readCase, simulate, sphericalPoints } from "nearfar";
 *
 * const antenna = await simulate(await readCase("case.toml"));
 * const fit = await measure(await loadBasis("x.basis"), {
 *   log: "live.csv",
 *   count: 30,
 *   async read({ theta, phi, radius }) {
 *     if (theta > 150) return { skip: true };
 *     const { values } = await antenna.fieldAt(sphericalPoints(Float64Array.of(theta, phi), radius));
 *     return { etheta: [values[0], values[1]], ephi: [values[2], values[3]] };
 *   },
 * });
 * console.log(fit.estimate.total);
 * ```
 */
export async function measure<Bases extends Basis | Basis[]>(
  bases: Bases,
  options: MeasureOptions,
): Promise<Bases extends Basis[] ? Reconstruction[] : Reconstruction> {
  const { fits, warnings } = await scan([bases].flat() as Basis[], options);
  const [worst] = worstFirst(fits);
  if (!Array.isArray(bases) && fits.length > 1) {
    warnings.push(`This is the fit of the port "${worst.port}" alone. Give the basis in a list for those of all.`);
  }

  for (const warning of warnings) options.onWarning?.(warning);
  return (Array.isArray(bases) ? fits : worst) as Bases extends Basis[] ? Reconstruction[] : Reconstruction;
}

async function scan(bases: Basis[], options: MeasureOptions): Promise<LogFit> {
  checkOptions(bases, options);
  const { count = MOST_POSITIONS, target = 0, radius = bases[0].model.scan.radius } = options;
  const planner = Planner.open(bases, options);
  const highest = bases.reduce((a, b) => b.model.frequency > a.model.frequency ? b : a);
  const directions = (await planner.viewsOf(highest)).judged.points;
  const probes = await Promise.all(bases.map((basis, i) => probeFor(basis, i, options)));
  const fit = (): Promise<LogFit> => fitLog(bases, { ...options, probes, directions });

  const frequencies = bases.map(({ model }) => model.frequency);
  using log = await ScanLog.open(options.log, { ...options, frequencies, radius });
  const range = new Range(planner.candidates, log, (next) => options.read(next));
  let fitted = log.isEmpty ? undefined : await fit();
  if (fitted) range.resume(fitted.points);

  // The size of the scan since which its skips, or a phase that is not found, have seemed to put the target out of reach.
  let hopelessFrom = Infinity;
  while (!fitted || (range.count < count && (fitted.error > target || range.count < fitted.least))) {
    const before = range.count;
    const followed = fitted ? leastKnown(fitted.fits, target) : [{ basis: highest }];
    const best = await measureOn(range, planner, followed, fitted, options);
    if (range.count === before) break;

    fitted = await fit();
    const isHopeless = fitted.error > target && (best > target || lacksPhase(fitted));
    hopelessFrom = isHopeless ? Math.min(hopelessFrom, range.count) : Infinity;
    if (options.count === undefined && range.count >= Math.max(2 * hopelessFrom, fitted.least)) break;
  }

  if (!fitted) {
    throw new InputError(`The range skipped all ${log.skipped.length} points that it was asked for.`, {
      file: log.path,
      remedy: "Check the positioner, or give the option `candidates`. Name a new log to have those points asked again.",
    });
  }
  const skips = log.skipped.length > 0 ? `, as the range skipped ${log.skipped.length}` : "";
  if (fitted.error > target && lacksPhase(fitted)) {
    fitted.warnings.push(`The scan ends at ${range.count} positions, whose levels did not give the phase.`);
  } else if (options.count === undefined && fitted.error > target) {
    fitted.warnings.push(`The target of ${target} is out of reach: the scan ends at ${range.count} positions${skips}.`);
  } else if (skips && range.count < count && fitted.error > target) {
    fitted.warnings.push(`The scan ends at ${range.count} positions of the ${count}${skips}.`);
  }
  return fitted;
}

/** Whether there are enough levels to have given the phase, and have not. They may never tell a field from its twin. */
function lacksPhase({ fits, points, least }: LogFit): boolean {
  return points.positions.length / 3 >= least && fits.some(({ phase }) => phase === "unknown");
}

/**
 * Measures until the next fit is due, or no candidate is left. If the range skips, gives the error that reading all
 * within its reach would leave.
 */
async function measureOn(
  range: Range,
  planner: Planner,
  followed: Followed[],
  fitted: LogFit | undefined,
  { count = MOST_POSITIONS, target = 0, cuts, signal }: MeasureOptions,
): Promise<number> {
  const before = range.count;
  const isDue = (error: number, { band: [{ forecast }] }: Course): boolean => {
    if (range.count >= count) return true;
    // Where much of the sphere is out of reach, the forecast stays high however many readings there are.
    if (!fitted) return error <= Math.max(target, FIRST_FIT) || 2 * range.count >= forecast.fields;
    const growth = range.count / before - 1;
    return growth >= GROWTH.most || (growth >= GROWTH.least && error <= target && range.count >= fitted.least);
  };

  // Doubtful candidates wait until no others are left, but a cut is asked for whole.
  let wary = !cuts;
  const isOpen = (candidate: number): boolean => range.isOpen(candidate) && (!wary || range.reach.isLikely(candidate));
  let scale: number | undefined;

  while (true) {
    const course = await planner.course(followed, range.measured, isOpen);
    scale ??= (fitted?.error ?? 1) / course.errors.expected;
    let forecast = course.errors.expected;
    let error = scale * forecast;
    let misses = 0;

    for await (const { positions, expected } of course.choices) {
      if (range.count > 0 && range.count + positions.length > count) return 0;
      const start = range.count;
      for (const position of positions) {
        signal?.throwIfAborted();
        if (isOpen(position)) await range.ask(position, error);
      }

      if (range.count > start) error *= expected / forecast;
      else if (++misses === MOST_MISSES) break;
      forecast = expected;
      if (isDue(error, course)) return fitted && target > 0 ? scale * await errorWithinReach(course, range) : 0;
    }

    if (misses > 0) continue;
    if (!wary || !range.reach.hasSkips) return 0;
    wary = false;
  }
}

async function errorWithinReach({ band }: Course, { reach }: Range): Promise<number> {
  let worst = 0;
  for (const { forecast, view } of reach.hasSkips ? band : []) {
    const likely = [...Array(view.points.positions.length / 3).keys()].filter((i) => reach.isLikely(i));
    if (likely.length > 0) worst = Math.max(worst, await forecast.errorsFrom(view.select(likely), "expected"));
  }
  return worst;
}

/** The frequencies and ports that the next points are to serve. */
function leastKnown(fits: Reconstruction[], target: number): Followed[] {
  return worstFirst(fits).slice(0, MOST_FOLLOWED)
    .filter(({ estimate }, rank) => rank === 0 || estimate.total > target)
    .map((fit) => ({ basis: fit.basis, learnt: fit.learnt }));
}

function worstFirst(fits: Reconstruction[]): Reconstruction[] {
  return fits.toSorted((a, b) => b.estimate.total - a.estimate.total);
}

function checkOptions(bases: Basis[], options: MeasureOptions): void {
  const { count, target, candidates } = options;
  checkPlanOptions(bases, options);
  chosenCorrections(options);
  if (count === undefined && target === undefined) {
    throw new InputError("A live scan needs an end.", { remedy: "Give the option `target`, `count`, or both." });
  }
  if (bases.some((a, i) => bases.slice(0, i).some((b) => sameFrequency(a.model.frequency, b.model.frequency)))) {
    throw new InputError("Two of the bases are at one frequency.", { remedy: "Give one for each frequency." });
  }
  if (candidates && (!candidates.angles || candidates.zone === "far")) {
    throw new InputError("A live scan reads Eθ and Eφ on a sphere, and these candidates are of another kind.", {
      file: candidates.file,
      remedy: "Give candidates with the columns theta_deg and phi_deg, or plan the points beforehand.",
    });
  }
}
