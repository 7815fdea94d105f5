/** A basis evaluated once at samples and at targets, for many fits. */
import type { Basis } from "../basis/basis.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { remainderAfter, remainderAt } from "../fit/outcome.ts";
import { farView, openScene, type SceneOptions } from "../learning/scene.ts";
import { solve } from "../fit/solution.ts";
import { type IsolatedOptions, isolatedTerm } from "../fit/isolated.ts";
import { View } from "../learning/view.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Field, Points } from "../pattern/field.ts";
import { zeroUnderGround } from "../pattern/ground.ts";

export interface System {
  /** Fits `subset`, which was read at these positions of the samples. Returns the values at the targets. */
  fit(subset: Field, positions: number[], how: Pick<SceneOptions, "method" | "correct">): Promise<Float64Array>;
}

/** Evaluates the basis at the samples, with the probe, and at the targets, without it. */
export async function prepareSystem(
  basis: Basis,
  samples: Points,
  targets: Points,
  options: IsolatedOptions & ResponseOptions = {},
): Promise<System> {
  const isolated = await isolatedTerm(basis, options);
  const quietly = { ...options, onProgress: undefined };
  const atSamples = new View(basis, samples, quietly);
  const atTargets = new View(basis, targets, { ...quietly, probe: undefined });
  const directions = farView(atSamples);
  await atSamples.response();
  return {
    async fit(subset, positions, how): Promise<Float64Array> {
      using view = atSamples.select(positions);
      const scene = await openScene(view, { ...how, isolated, directions });
      const solution = await solve(scene, subset);
      using posterior = solution.posterior;
      const { currents, read } = await solution.learning.radiation(posterior);
      const moved = solution.learning.scene !== scene;
      const values = moved
        ? Matrix.vector(await read(targets, {}))
        : (await atTargets.readingsOf(currents)).copy("double");
      if (currents.dipoles && !moved) values.add(await atTargets.readingsOfDipoles(currents.dipoles));
      values.add(remainderAt(await remainderAfter(solution), targets));
      return zeroUnderGround(values.data as Float64Array, targets, basis.model.ground);
    },
  };
}
