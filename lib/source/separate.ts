/**
 * Takes a fitted antenna off its platform.
 *
 * The platform hides some of the box currents: their field and its echo cancel. A fit may let those take up the error of
 * the platform's mesh, at no cost to its own far field, but they radiate once the platform is gone. So the readings are
 * fitted again with a floor under their noise, by the same model.
 */
import { respondAlone } from "../basis/response.ts";
import { standAlone } from "../basis/stand_alone.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import { rounded } from "../common/wording.ts";
import type { Remembered } from "../fit/learnt.ts";
import type { Reconstruction } from "../fit/result.ts";
import { View } from "../learning/view.ts";
import type { Antenna } from "../geometry/antenna.ts";
import { boxesAsMounted } from "../geometry/mount.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import { directionsFor } from "./alone.ts";
import { holdCommonPhase } from "../fit/errors.ts";
import { learn } from "../fit/learn.ts";
import { precisionsOf } from "../inference/prior.ts";
import { openScene } from "../learning/scene.ts";
import { type Currents, isAntenna, isDiscrepancy, isSource, sumOfCurrents } from "../learning/term.ts";

/** Options of `antennaOf`. */
export interface SeparateOptions extends RunOptions {
  /** The range's, which the antenna then carries. */
  calibration?: GainCalibration;
}

/** An antenna, and the part of a scan that is its own. */
export interface Separation {
  antenna: Antenna;
  /** The points that were fitted. */
  view: View;
  /** The readings there, less the range's faults and the strays. */
  readings: Matrix;
  /** One over the variance of each one's noise. */
  precisions: Float64Array;
  /** The strays, as free dipoles. */
  dipoles: Currents["dipoles"];
}

/**
 * The least noise, relative to the readings, in a scan of `READINGS`. It stands for the error of a good mesh, which more
 * readings do not average away. With no platform nothing is hidden, and the floor need only keep rounding out.
 */
const FLOOR = { mounted: 0.005, alone: 3e-4 };
const READINGS = 600;

/** These give an interval to about a fifth. Each is one more solve wherever the antenna is put. */
const DRAWS = 8;

/** An error of the antenna alone that is warned of. */
const DOUBTFUL = 0.1;

/**
 * The antenna of a fit without its platform, the strays or the range's faults.
 *
 * @param fit From `reconstruct`, by Method 1.
 * @param options The range's gain `calibration`, if there is one.
 * @returns The currents on its boxes, with draws of their error, in the model's frame.
 * @example
 * ```ts
 * import { antennaOf, loadBasis, readSamples, reconstruct, saveSource } from "nearfar";
 *
 * const basis = await loadBasis("x.basis");
 * const fit = await reconstruct(basis, await readSamples("scan.csv", { basis }));
 * await saveSource("dipole.source", await antennaOf(fit));
 * ```
 */
export async function antennaOf(fit: Reconstruction, options: SeparateOptions = {}): Promise<Antenna> {
  const { antenna } = await separate(fit, options);
  if (antenna.estimatedError > DOUBTFUL) {
    options.onWarning?.(
      `The antenna alone has an estimated error of ${rounded(antenna.estimatedError, 2)}${
        antenna.port ? ` at port ${antenna.port}` : ""
      }. ` +
        "The scan missed some of its directions, the platform hid them, or the model is wrong. Trust it only on a platform like this one, and in the directions that were measured.",
    );
  }
  return { ...antenna, calibration: options.calibration };
}

/** Refuses Method 2, whose direct and scattered fields are not those of one antenna. */
export function checkSeparable(method: number = 1): void {
  if (method === 1) return;
  throw new InputError("Method 2 does not tell an antenna from its platform.", {
    remedy: "Leave out the option `method`.",
  });
}

/** It is worked out once for each fit. */
export async function separate(fit: Reconstruction, run: RunOptions): Promise<Separation> {
  checkSeparable(fit.method);
  if (fit.phase === "unknown") {
    throw new InputError("The antenna's currents need its phase, which these readings do not fix.", {
      file: fit.samples.file,
      remedy: "Measure more points, or at a second distance, or with the phase.",
    });
  }
  const { learnt } = fit;
  learnt.separation ??= refit(fit, learnt, run).catch((error) => {
    learnt.separation = undefined;
    throw error;
  });
  return await learnt.separation as Separation;
}

async function refit({ basis, port }: Reconstruction, learnt: Remembered, run: RunOptions): Promise<Separation> {
  const { model } = basis;
  const progress = (done: number): void => checkpoint(run, "Taking the antenna off its platform", done);
  progress(0);

  const view = new View(basis, learnt.readings, { ...learnt.reading, signal: run.signal });
  const least = (model.platform || model.ground ? FLOOR.mounted : FLOOR.alone) ** 2 *
    Math.max(1, learnt.readings.positionOf.length / READINGS);
  const floor = Math.sqrt(Math.max(least, learnt.jitter));
  const isolated = learnt.sources.find(({ term }) => term.name === "isolated")?.term;
  const { learning } = await learn(await openScene(view, { correct: ["model"], isolated, floor }), learnt.readings);
  using posterior = learning.posterior;
  progress(0.8);

  const sources = posterior.prior.blocks.filter(isSource);
  const [own, strays] = [isAntenna, isDiscrepancy].map((is) => sources.filter(({ term }) => is(term)));
  const errors = await posterior.errors();
  if (learnt.readings.phaseGroups) await holdCommonPhase(learning, [errors]);
  const { box: currents } = await sumOfCurrents(
    basis,
    own.map((block) => [block.term, Matrix.beside([posterior.mean(block), errors.get(block)!.columnRange(0, DRAWS)])]),
  );
  const antenna = { frequency: model.frequency, port, boxes: boxesAsMounted(model), currents, estimatedError: 0 };
  antenna.estimatedError = await errorAlone(antenna, view);
  progress(1);

  return {
    antenna,
    view: learning.scene.view,
    readings: posterior.readings.copy().add(await posterior.fitted(strays), -1),
    dipoles: (await learning.radiation()).currents.dipoles,
    precisions: precisionsOf(posterior.prior.noise),
  };
}

/** The RMS of the draws' far fields over that of the antenna. */
async function errorAlone(antenna: Antenna, { options }: View): Promise<number> {
  const { model } = standAlone(antenna);
  using response = await respondAlone(model, directionsFor(model), options);
  const fields = await multiply(response, antenna.currents);
  return fields.columnRange(1, DRAWS).norm() / Math.sqrt(DRAWS) / fields.columnRange(0, 1).norm();
}
