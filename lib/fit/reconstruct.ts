import type { Basis } from "../basis/basis.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { InputError } from "../common/errors.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { caseProbe, usableSamples } from "../measurement/samples.ts";
import type { Field } from "../pattern/field.ts";
import { samePoints } from "../pattern/interpolate.ts";
import { asRegion, type RegionLike } from "../pattern/region.ts";
import { alignSamples } from "./align/align.ts";
import { conjugate, conjugationWarning, fitsConjugated } from "./convention.ts";
import { chosenCorrections, type CorrectOptions } from "../causes/list.ts";
import { isAntenna } from "../learning/term.ts";
import { noiseShare } from "./estimate.ts";
import { outcomeOf } from "./outcome.ts";
import type { Alignment, Reconstruction } from "./result.ts";
import { openScene, type Scene } from "../learning/scene.ts";
import { type Solution, solve } from "./solution.ts";
import { type IsolatedOptions, isolatedTerm } from "./isolated.ts";
import { View } from "../learning/view.ts";

/** How to fit. The `probe` is by default the one that the case names. */
export interface ReconstructOptions extends IsolatedOptions, CorrectOptions, ResponseOptions {
  /** 1, the default, ties each box function to what the platform scatters of it. 2 fits the two apart. */
  method?: 1 | 2;
  /** Finds the motion between the model's frame and the range's from the samples. */
  align?: boolean;
  /** Applies a motion that is already known. */
  motion?: Alignment;
  /** In degrees; readings beyond it are left out. By default the case's. */
  thetaMax?: number;
  /** The directions that the estimate and the verdict are for. By default all. */
  region?: RegionLike;
  /** The estimated error that counts as enough. By default 0.01. */
  target?: number;
}

/**
 * Fits a basis to samples, learns what the model lacks and what the range added, and judges the result from the samples
 * alone.
 *
 * @param basis The platform's response, at the samples' frequency.
 * @param scan Readings in V/m at points in metres, or a far field.
 * @param options What the fit may allow for, and the error that counts as enough.
 * @returns The fitted antenna, which gives its field anywhere.
 * @example
 * ```ts
 * import { loadBasis, readSamples, reconstruct } from "nearfar";
 *
 * const basis = await loadBasis("x.basis");
 * const fit = await reconstruct(basis, await readSamples("scan.csv", { basis }));
 * console.log(fit.estimate.total, fit.corrections, fit.strays);
 * ```
 */
export async function reconstruct(
  basis: Basis,
  scan: Field,
  options: ReconstructOptions = {},
): Promise<Reconstruction> {
  const [fit] = await fitEachPort(basis, { ports: [scan] }, options);
  return fit;
}

/** Fits each port of a measurement by itself, in the pose that the first finds. */
export async function fitEachPort(
  basis: Basis,
  measurement: Measurement,
  options: ReconstructOptions = {},
): Promise<Reconstruction[]> {
  const { thetaMax = measurement.thetaMax } = options;
  const fits: Reconstruction[] = [];
  for await (const solution of solvePorts(basis, measurement, options)) {
    fits.push(await outcomeOf(solution, { ...options, thetaMax }));
  }
  return fits;
}

/** The first half of `fitEachPort`: each port's solution, of which `outcomeOf` makes its result. */
export async function* solvePorts(
  basis: Basis,
  measurement: Measurement,
  given: ReconstructOptions = {},
): AsyncGenerator<Solution> {
  checkOptions(given, measurement);
  const { method, thetaMax = measurement.thetaMax } = given;
  const region = asRegion(given.region);
  const correct = chosenCorrections(given).filter((name) => name !== "pose" || !given.motion);
  const probe = given.probe ?? measurement.probe ?? await caseProbe(basis, given);
  const options = { ...given, probe, thetaMax };
  let ports = measurement.ports.map((port) => usableSamples(basis, port, options));

  const isolated = await isolatedTerm(basis, options);
  const sceneOf = (samples: Field, motion?: Alignment, directions?: View): Promise<Scene> => {
    const view = View.outside(basis, samples, { ...options, motion, outward: motion?.radius });
    return openScene(view, { method, correct, isolated, region, ports: ports.length, directions });
  };
  let { motion } = options, scene = await sceneOf(ports[0], motion);

  const conjugated = !ports[0].conventionStated && await fitsConjugated(scene, ports[0]);
  if (conjugated) {
    options.onWarning?.(conjugationWarning(ports[0]));
    ports = ports.map(conjugate);
  }
  if (options.align) {
    motion = await alignSamples(ports.slice(0, ALIGNING_PORTS).map((samples) => ({ basis, samples, probe })), options);
    scene = await sceneOf(ports[0], motion);
  }

  let plain: number | undefined;
  for (const samples of ports) {
    if (!samePoints(scene.whole.points, samples)) scene = await sceneOf(samples, motion, scene.directions);
    const solution = await solve(scene, samples, plain);
    const { learning } = solution;
    if (samples === ports[0] && learning.prior.blocks.every(({ term }) => isAntenna(term))) {
      plain = noiseShare(learning);
    }

    // The ports share one pose, which the first finds.
    scene = { ...learning.scene, correct: correct.filter((name) => name !== "pose") };
    motion = scene.whole.options.motion;
    yield { ...solution, conjugated };
  }
}

/** More ports than this tell nothing new of the pose. */
const ALIGNING_PORTS = 2;

export function checkOptions(
  { method, target, align, motion, isolated }: ReconstructOptions,
  { ports }: Measurement,
): void {
  if (method !== undefined && method !== 1 && method !== 2) {
    throw new InputError(`There is no method ${method}.`, { remedy: "Use 1 or 2." });
  }
  if (target !== undefined && !(target > 0)) {
    throw new InputError(`A target error of ${target} cannot be met.`, { remedy: "Give one such as 0.01." });
  }
  if (align && motion) {
    throw new InputError("A motion is given, and also asked for.", { remedy: "Use `align` or `motion`, not both." });
  }
  if (isolated && ports.length > 1) {
    throw new InputError(`An isolated scan is of one antenna, but the samples have ${ports.length} ports.`, {
      file: ports[0].file,
      remedy: "Choose the port that it belongs to.",
    });
  }
}
