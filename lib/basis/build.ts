import { PeakMemory } from "../common/peak_memory.ts";
import { Stages } from "../common/stages.ts";
import { VERSION } from "../common/version.ts";
import type { Case } from "../geometry/case.ts";
import type { Model } from "../geometry/model.ts";
import { openMedium } from "../integrals/medium.ts";
import type { Svd } from "../linalg/decompose.ts";
import { Matrix } from "../linalg/matrix.ts";
import { memoryShortfall } from "../scatter/options.ts";
import { withScatterer } from "../scatter/scatterer.ts";
import type { Basis } from "./basis.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { boxUnknowns } from "./columns.ts";
import { type BasisOptions, modelOf, planBasis } from "./estimate.ts";
import { reduceIncidentFields } from "./incident.ts";
import { allowedResiduals, induceShare, type Share } from "./share.ts";

const DEFAULT_TOLERANCE = 1e-3;

/**
 * Solves the platform for the fields of the boxes' current functions. This is the slow step, and needs no measurement.
 *
 * @param input A case of one frequency, or a model.
 * @param options The solver's options, and where to cut the singular values: at a `tolerance` or a `rank`.
 * @returns The basis, in memory. `buildBasisFile` saves it too, and can resume.
 * @example
 * ```ts
 * import { buildBasis, readCase } from "nearfar";
 *
 * const basis = await buildBasis(await readCase("case.toml"), { tolerance: 1e-2 });
 * console.log(basis.excitation.rows, basis.record.solver);
 * ```
 */
export function buildBasis(input: Case | Model, options: BasisOptions = {}): Promise<Basis> {
  return solveBasis(input, options);
}

/** As `buildBasis`, but what the checkpoint holds is not done again. The result is whole only if the `share` is. */
export async function solveBasis(
  input: Case | Model,
  options: BasisOptions,
  checkpoint?: Checkpoint,
  share: Share = "all",
): Promise<Basis> {
  const stages = new Stages(options, checkpoint);
  const model = await modelOf(input, options), plan = planBasis(model, options);
  // The parts of one basis must answer the same fields, and another formulation tests them otherwise.
  if (share !== "all") plan.fallbacks = plan.fallbacks.filter(({ change }) => !change.formulation);
  const shortfall = memoryShortfall(model, plan);
  if (shortfall) throw shortfall;
  using memory = new PeakMemory();
  using medium = await openMedium(model, options);
  const { rank, tolerance = DEFAULT_TOLERANCE } = options;
  const { u, values, vh, solver, formulation } = model.platform
    ? await withScatterer(model, medium, plan, stages, async (scatterer) => {
      const reduce = (): Promise<Svd> =>
        reduceIncidentFields(model, scatterer, rank ? { rank } : { tolerance }, stages);
      const reduced = await (checkpoint ? checkpoint.fields(scatterer.formulation, reduce) : reduce());
      if (checkpoint) await induceShare(scatterer, reduced, checkpoint, share);
      else await scatterer.induce(reduced.u, allowedResiduals(reduced));
      return { ...reduced, solver: scatterer.solver, formulation: scatterer.formulation };
    })
    : { ...plan, u: Matrix.zeros(0, 0), values: new Float64Array(0), vh: Matrix.zeros(0, 2 * boxUnknowns(model)) };
  return {
    model,
    platformCurrents: u,
    excitation: vh.scaleRows(values),
    singularValues: values,
    record: {
      version: VERSION,
      solver,
      formulation,
      backend: medium.integrator.backend,
      tolerance: rank ? values[rank - 1] / values[0] : tolerance,
      seconds: { fill: 0, ...stages.seconds },
      peakMemoryBytes: memory.bytes,
    },
  };
}
