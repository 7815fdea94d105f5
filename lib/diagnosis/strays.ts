/** A fit's field without some of its strays, such as a cable's radiation. */
import type { ProbeOptions } from "../basis/response.ts";
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { distance, vectorAt } from "../common/vector.ts";
import { counted, rounded } from "../common/wording.ts";
import { STRAY_RADIUS } from "../fit/findings.ts";
import { DEFAULT_TARGET, type ErrorEstimate, type Reconstruction } from "../fit/result.ts";
import { dipolesAt } from "../learning/term.ts";
import { View } from "../learning/view.ts";
import { Matrix } from "../linalg/matrix.ts";
import { exactStep, type Reader, throughGrid } from "../pattern/band_limit.ts";
import type { Field, Points } from "../pattern/field.ts";
import { sphereGrid } from "../pattern/grid.ts";
import { aboveGround, zeroUnderGround } from "../pattern/ground.ts";
import { separate } from "../source/separate.ts";
import { leftOutName } from "./left_out.ts";

/**
 * The same fit, with some of its strays left out of its field. How the field divides between the antenna and a stray is
 * less sure than their sum, so its estimate and its intervals are widened by the error of the antenna alone.
 *
 * @param fit From `reconstruct`, by Method 1.
 * @param which Numbers from 1 in the order of `fit.strays`. "all" leaves the antenna on the model as it is drawn.
 * @param run The `target` error, as for `reconstruct`. `onWarning` hears if there is none to leave out.
 * @example
 * ```ts
 * import { loadBasis, readSamples, reconstruct, withoutStrays } from "nearfar";
 *
 * const basis = await loadBasis("x.basis");
 * const fit = await reconstruct(basis, await readSamples("scan.csv", { basis }));
 * const clean = await withoutStrays(fit, "all");
 * console.log((await clean.farField({ step: 15 })).values.length);
 * ```
 */
export async function withoutStrays(
  fit: Reconstruction,
  which: "all" | readonly number[],
  run: RunOptions & { target?: number } = {},
): Promise<Reconstruction> {
  const { basis, strays, radius } = fit, { ground, frequency } = basis.model;
  const unknown = which === "all" ? undefined : which.find((number) => !strays[number - 1]);
  if (unknown !== undefined) {
    throw new InputError(`There is no stray ${unknown}: the fit found ${counted(strays.length, "stray")}.`, {
      remedy: "They are numbered from 1, the strongest first.",
    });
  }
  const { antenna, dipoles: all, view: { options: { motion, backend } } } = await separate(fit, run);
  if (!all && (strays.length > 0 || fit.spreadDb !== undefined)) {
    throw new InputError("The readings do not tell the strays from the antenna, so they cannot be left out.", {
      remedy: "Measure more points, or leave out the option `withoutStrays`.",
    });
  }
  if (!all) {
    run.onWarning?.("The fit found no strays, so none is left out.");
    return fit;
  }

  const { positions } = all, reach = STRAY_RADIUS * wavelength(frequency);
  const sites = [...Array(positions.length / 3).keys()].filter((site) => {
    if (which === "all") return true;
    const apart = strays.map(({ position }) => distance(position, vectorAt(positions, site))),
      least = Math.min(...apart);
    return least <= reach && which.includes(1 + apart.indexOf(least));
  });
  const dipoles = dipolesAt(all, sites);
  const exactly: Reader = async (points, options) => {
    const view = new View(basis, points, { ...options, motion, backend });
    return (await view.readingsOfDipoles(dipoles)).data as Float64Array;
  };
  const unwanted = fit.horizonStep ? exactly : throughGrid(exactly, exactStep(radius!, frequency));

  const fieldAt = async <P extends Points>(points: P, options: ProbeOptions = {}): Promise<P & Field> => {
    const field = await fit.fieldAt(points, options);
    Matrix.vector(field.values).add(
      Matrix.vector(zeroUnderGround(await unwanted(points, options), points, ground)),
      -1,
    );
    return field;
  };
  const estimate = estimateWithout(fit.estimate, which, antenna.estimatedError, run.target);
  const widen = (values: Float64Array): Float64Array => values.map((x) => x * estimate.total / fit.estimate.total);
  return {
    ...fit,
    estimate,
    leftOut: which,
    fieldAt,
    errorsAt: async (points, options) => (await fit.errorsAt(points, options)).map(widen),
    uncertaintyAt: async (points, options) => widen(await fit.uncertaintyAt(points, options)),
    farField: ({ step = 1, ...options } = {}) => fieldAt(aboveGround(sphereGrid(step), ground), options),
  };
}

/** The estimate of a whole field, with the relative error of its `division` between the antenna and the strays. */
function estimateWithout(
  whole: ErrorEstimate,
  which: "all" | readonly number[],
  division: number,
  target = DEFAULT_TARGET,
): ErrorEstimate {
  const total = Math.hypot(whole.total, division);
  const spoilt = whole.verdict === "enough" && total > target;
  const advice = [
    `Left out of the result: ${leftOutName(which)}.`,
    `What remains has an estimated error of ${
      rounded(100 * total, 2)
    } %, as a stray is not cleanly told from the antenna.`,
    spoilt && "That misses the target. Put the stray in the model, save the source, and simulate it without the stray.",
    `With nothing left out: ${whole.advice}`,
  ];
  return {
    ...whole,
    total,
    parts: whole.parts && { ...whole.parts, model: Math.hypot(whole.parts.model, division) },
    causes: whole.causes && { ...whole.causes, model: Math.hypot(whole.causes.model, division) },
    strayLevelDb: whole.strayLevelDb + 20 * Math.log10(total / whole.total),
    verdict: spoilt ? "wrong-model" : whole.verdict,
    advice: advice.filter(Boolean).join(" "),
  };
}
