/** The fit of a scan at many frequencies. */
import type { Basis } from "../../basis/basis.ts";
import { chosenCorrections } from "../../causes/list.ts";
import { checkpoint, type RunOptions } from "../../common/run.ts";
import { fieldBall } from "../../geometry/clearance.ts";
import { overBand } from "../../measurement/band.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import type { Field } from "../../pattern/field.ts";
import { asRegion } from "../../pattern/region.ts";
import { withoutRoom } from "../../room/room.ts";
import { conjugate, conjugationWarning } from "../convention.ts";
import type { IsolatedOptions } from "../isolated.ts";
import { outcomeOf } from "../outcome.ts";
import { checkOptions, fitEachPort, type ReconstructOptions, solvePorts } from "../reconstruct.ts";
import { DEFAULT_TARGET, type Reconstruction } from "../result.ts";
import { groupsOf, roomFor, spreadOver } from "./groups.ts";
import { type Pose, solveAll, solveInOnePose, type Solver } from "./pose.ts";
import { alignBand, type BasisAt, isConjugated } from "./settle.ts";
import { solveTogether } from "./together.ts";

/** How to fit a band. */
export interface BandFitOptions extends ReconstructOptions {
  /** Gives the antenna's own scan at a frequency in hertz. */
  optionsAt?(frequency: number): IsolatedOptions;
}

/**
 * As `reconstruct`, for every frequency and port of a scan. They share the time convention, the pose, the range's
 * faults and the places of what the model lacks, and the room's echoes are taken out.
 *
 * @param basisAt Gives the basis at a frequency in hertz. It may be asked for one more than once.
 * @param band The readings at each frequency.
 * @param options As for `reconstruct`.
 * @returns A fit for each frequency and, within it, each port, in the order given.
 * @example
 * ```ts
 * import { buildBasis, readCase, readMeasurements, reconstructBand } from "nearfar";
 *
 * const spec = await readCase("band.toml");
 * const basisAt = (frequency: number) => buildBasis({ ...spec, frequencies: [frequency] });
 * const fits = await reconstructBand(basisAt, await readMeasurements("band.csv"));
 * for (const fit of fits) console.log(fit.frequency, fit.estimate.total);
 * ```
 */
export async function reconstructBand(
  basisAt: BasisAt,
  band: Measurement[],
  options: BandFitOptions = {},
): Promise<Reconstruction[]> {
  for (const measurement of band) checkOptions(options, measurement);
  if (band.length < 2) return await fitInGroups(basisAt, band, options);
  const { region, target = DEFAULT_TARGET, align, motion } = options;
  const aim = { region: asRegion(region), target }, wanted = chosenCorrections(options).includes("room");

  const bases = new Map<number, ReturnType<BasisAt>>();
  const kept: BasisAt = (frequency) => bases.getOrInsertComputed(frequency, () => basisAt(frequency));
  const conjugated = await isConjugated(kept, band, options);
  if (conjugated) options.onWarning?.(conjugationWarning(band[0].ports[0]));
  const settle = (field: Field): Field => ({
    ...conjugated && !field.conventionStated ? conjugate(field) : field,
    conventionStated: true,
  });

  const { model } = await kept(spreadOver(band)[0].ports[0].frequency!);
  const settled = band.map(({ ports, probe, thetaMax }) => ({
    ports: ports.map(settle),
    probe,
    thetaMax: options.thetaMax ?? thetaMax ?? model.scan.thetaMax,
  }));
  const room = await withoutRoom(settled, { ...options, wanted, size: 2 * fieldBall(model).radius });

  const pose = align ? { motion: await alignBand(kept, room.band, options) } : motion && { motion };
  const fits = await fitInGroups(kept, room.band, options, pose);
  for (const [i, given] of band.flatMap(({ ports }) => ports).entries()) {
    fits[i] = await room.account(conjugated && !given.conventionStated ? { ...fits[i], conjugated } : fits[i], aim);
  }
  return fits;
}

/**
 * As `reconstruct`, for each port of a measurement. Ports that were read at the same points share one evaluation of the
 * basis, and all share the pose, the range's faults and the places of what the model lacks.
 *
 * @param basis The platform's response, at the measurement's frequency.
 * @param measurement The readings of each port. Its probe and its `thetaMax` hold unless the options give others.
 * @param options As for `reconstruct`.
 * @returns A fit for each port, in their order.
 * @example
 * ```ts
 * import { loadBasis, readMeasurements, reconstructPorts } from "nearfar";
 *
 * const basis = await loadBasis("x.basis");
 * const [measurement] = await readMeasurements("scan.csv", { model: basis.model });
 * for (const fit of await reconstructPorts(basis, measurement)) console.log(fit.port, fit.estimate.total);
 * ```
 */
export function reconstructPorts(
  basis: Basis,
  measurement: Measurement,
  options: ReconstructOptions = {},
): Promise<Reconstruction[]> {
  return reconstructBand(() => Promise.resolve(basis), [measurement], options);
}

/** The first group settles the `pose`, unless it is known. */
async function fitInGroups(
  basisAt: BasisAt,
  band: Measurement[],
  options: BandFitOptions,
  pose?: Pose,
): Promise<Reconstruction[]> {
  const frequencies = band.map(({ ports }) => ports[0].frequency!);
  const warnings = band.map(() => new Set<string>());
  const optionsAt = (i: number, held?: Pose): ReconstructOptions => ({
    ...options,
    ...options.optionsAt?.(frequencies[i]),
    ...band.length > 1 && { onProgress: undefined, onWarning: (warning: string) => void warnings[i].add(warning) },
    ...held && { ...held, align: false, correct: chosenCorrections(options).filter((name) => name !== "pose") },
    thetaMax: options.thetaMax ?? band[i].thetaMax,
  });

  const fits = band.map((): Reconstruction[] => []), begun = new Set<number>();
  const begin = (i: number): ReturnType<BasisAt> => {
    if (band.length > 1) checkpoint(options, "Fitting", (begun.add(i).size - 1) / band.length);
    return basisAt(frequencies[i]);
  };
  const solverOf = (i: number): Solver => async (held) =>
    await Array.fromAsync(solvePorts(await begin(i), band[i], optionsAt(i, held)));

  for (const group of groupsOf(band)) {
    const [first] = group;
    if (roomFor(band[first]) === 0) {
      fits[first] = await fitEachPort(await begin(first), band[first], optionsAt(first, pose));
      pose ??= { motion: fits[first][0].alignment };
      continue;
    }

    const solvers = group.map(solverOf);
    const alone = pose ? { solutions: await solveAll(solvers, pose), pose } : await solveInOnePose(solvers);
    pose = alone.pose;
    for (const [place, ports] of (await solveTogether(alone.solutions)).entries()) {
      for (const solution of ports) fits[group[place]].push(await outcomeOf(solution, optionsAt(group[place])));
    }
  }

  const tell = (i: number, run: RunOptions): Promise<void> =>
    Promise.resolve(warnings[i].forEach((one) => run.onWarning?.(one)));
  await overBand(frequencies, "Fitting", { onWarning: options.onWarning }, tell);
  return fits.flat();
}
