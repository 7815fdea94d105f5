/** A basis evaluated once at samples and at targets, for many fits. */
import type { Basis } from "../basis/basis.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { remainderAfter, remainderAt } from "../fit/outcome.ts";
import { radiationOf } from "../fit/radiation.ts";
import { farView, openScene, type SceneOptions } from "../fit/scene.ts";
import { solve } from "../fit/solution.ts";
import { type IsolatedOptions, isolatedTerm } from "../fit/terms/isolated.ts";
import { View } from "../fit/view.ts";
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
      const { currents } = await radiationOf(scene, posterior);
      const values = (await atTargets.readingsOf(currents)).copy("double");
      if (currents.dipoles) values.add(await atTargets.readingsOfDipoles(currents.dipoles));
      values.add(remainderAt(await remainderAfter(solution, subset), targets));
      return zeroUnderGround(values.data as Float64Array, targets, basis.model.ground);
    },
  };
}
