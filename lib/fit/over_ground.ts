/** From a metal turntable to the road. */
import type { Basis } from "../basis/basis.ts";
import { buildBasis } from "../basis/build.ts";
import { InputError } from "../common/errors.ts";
import { checkOverSoil, horizonStep } from "../geometry/ground.ts";
import { mediumAt, type MediumSpec } from "../geometry/medium.ts";
import type { Model } from "../geometry/model.ts";
import { rowPowers } from "../inference/prior.ts";
import { dampedLeastSquares } from "../linalg/damped.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { RunOptions } from "../common/run.ts";
import type { SolverOptions } from "../scatter/options.ts";
import type { Reconstruction } from "./result.ts";

/**
 * The same antenna and platform over another ground, in place of the floor on which they were measured. The antenna
 * keeps its currents, and the platform is solved again, which costs as much as its basis did.
 *
 * @param fits Of a model with a floor. Those of one basis share the solve.
 * @param medium The ground's relative `permittivity`, and its `conductivity` in S/m.
 * @param options How the platform is solved.
 * @returns The fits, with the fields, the currents and the errors over that ground. All else is as it was measured.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { buildBasis, overGround, readCase, reconstruct, simulate, sphereGrid, sphericalPoints } from "nearfar";
 *
 * const spec = { ...await readCase("case.toml"), ground: { z: -0.1 } };
 * const scan = await (await simulate(spec)).fieldAt(sphereGrid(15, 0.5));
 * const fit = await reconstruct(await buildBasis(spec), scan);
 * const [onRoad] = await overGround([fit], { permittivity: 5, conductivity: 0.01 });
 * const { values } = await onRoad.fieldAt(sphericalPoints(Float64Array.of(90, 0)));
 * assert(Math.hypot(...values) < 1e-4 * Math.hypot(...scan.values));
 * ```
 */
export async function overGround(
  fits: Reconstruction[],
  medium: MediumSpec,
  options: SolverOptions & RunOptions = {},
): Promise<Reconstruction[]> {
  const bases = new Map<Basis, Basis>(), moved: Reconstruction[] = [];
  for (const fit of fits) {
    if (fit.method === 2 || fit.leftOut) {
      throw new InputError("Only a whole fit by Method 1 can be taken to another ground.", {
        remedy: "Leave out the option `method` and the option `withoutStrays`.",
      });
    }
    if (fit.phase === "unknown") {
      throw new InputError(
        "The levels leave the antenna's currents open, so they do not tell its field over other ground.",
        {
          remedy: "Measure more points, or the phase too.",
        },
      );
    }
    if (!bases.has(fit.basis)) bases.set(fit.basis, await basisOver(fit.basis, medium, options));
    moved.push({ ...await withBasis(fit, bases.get(fit.basis)!), over: { z: fit.basis.model.ground!.z, medium } });
  }
  return moved;
}

/** A model over that ground. It refuses one that cannot stand there. */
export function modelOver(model: Model, medium: MediumSpec): Model {
  const { file, frequency } = model;
  if (!model.ground) {
    throw new InputError("The model has no floor for another ground to take the place of.", {
      file,
      remedy: "Give the case the [ground] on which it was measured.",
    });
  }
  const { permittivity: [real, imaginary] } = mediumAt(medium, frequency);
  if (!(real >= 1 && real < Infinity && imaginary <= 0)) {
    throw new InputError("No ground has that permittivity or conductivity.", {
      remedy: "Give a relative permittivity from 1 up, and a conductivity in S/m from 0 up, such as 5,0.01.",
    });
  }

  const over = { ...model, ground: { z: model.ground.z, medium } };
  checkOverSoil(over);
  return over;
}

/** It has the old one's `excitation` E, so that coefficients keep their meaning. Its own E′ is nearly E′·E⁺·E. */
async function basisOver(basis: Basis, medium: MediumSpec, options: SolverOptions & RunOptions): Promise<Basis> {
  const model = modelOver(basis.model, medium), { excitation, record: { tolerance } } = basis;
  if (!model.platform) return { ...basis, model };

  const own = await buildBasis(model, { ...options, tolerance });
  const [from, to] = [excitation, own.excitation].map((matrix) => matrix.copy("double").transpose());
  const { solution } = await dampedLeastSquares(from, to, 1e-12 * from.norm() ** 2);
  const platformCurrents = await multiply(own.platformCurrents, solution.copy("single"), { right: "T" });
  return { ...basis, model, platformCurrents };
}

async function withBasis(fit: Reconstruction, basis: Basis): Promise<Reconstruction> {
  const [here, there] = [await fit.on(fit.basis), await fit.on(basis)];

  // An error that is not of the coefficients, such as a room's, keeps the size that it had.
  const errorsAt: Reconstruction["errorsAt"] = async (points, run) => {
    const [all, old] = [await fit.errorsAt(points, run), await here.errorsAt(points, run)];
    const moved = await there.errorsAt(points, run);
    return all.map((draw, i) => draw.map((value, at) => value - old[i][at] + moved[i][at]));
  };
  const uncertaintyAt: Reconstruction["uncertaintyAt"] = async (points, run) =>
    rowPowers(Matrix.beside((await errorsAt(points, run)).map(Matrix.vector))).map(Math.sqrt);
  return { ...fit, ...there, errorsAt, uncertaintyAt, horizonStep: horizonStep(basis.model) };
}
