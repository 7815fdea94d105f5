/** From a job's scan to the antenna's field, at each frequency and port. */
import type { Basis } from "../basis/basis.ts";
import type { RunOptions } from "../common/run.ts";
import type { Reconstruction } from "../fit/result.ts";
import type { IsolatedOptions } from "../fit/isolated.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Transformation, TransformMethod } from "../transform/result.ts";
import type { Job } from "./job.ts";
import type { Inputs } from "./read.ts";
import { throughRoom } from "./room.ts";
import { loneFrequency, metres, statementsOf } from "./scan.ts";

export async function findFields(job: Job, inputs: Inputs, run: RunOptions): Promise<Radiator[]> {
  if (job.command === "analyse") return inputs.farFields!;
  if (job.command === "reconstruct") return await fitScan(job, inputs, inputs.bases!.basisAt, run);

  const { scan, judging: { region } } = inputs, { degree, correct, target } = job;
  const method = job.method as TransformMethod | undefined;
  const minimumRadius = metres(job, "minimumRadius", loneFrequency(scan));
  const options = {
    method,
    minimumRadius,
    degree,
    correct,
    region,
    target,
    ...statementsOf(job, scan),
    ...run,
  };
  const size = minimumRadius && 2 * minimumRadius, { transform } = await import("../transform/transform.ts");
  return await throughRoom(job, { ...inputs, size }, run, (gated) => transform(gated, options));
}

/** One fit for the band and its ports. */
export async function fitScan(
  job: Job,
  inputs: Inputs,
  basisAt: (frequency: number) => Promise<Basis>,
  run: RunOptions,
): Promise<Reconstruction[]> {
  const { scan, alone, judging: { region } } = inputs;
  const { correct, align, target, backend } = job;
  const options = { method: job.method as 1 | 2 | undefined, correct, align, target, backend, region, ...run };
  const optionsAt = (frequency: number): IsolatedOptions =>
    alone![scan.findIndex(({ ports }) => ports[0].frequency === frequency)];
  const { reconstructBand } = await import("../fit/band/reconstruct.ts");
  const fits = await throughRoom(
    job,
    inputs,
    run,
    (gated) => reconstructBand(basisAt, gated, { ...options, optionsAt }),
  );

  for (const [i, fit] of fits.entries()) {
    if (job.withoutStrays) {
      fits[i] = await (await import("../diagnosis/strays.ts")).withoutStrays(fit, job.withoutStrays, {
        target,
        ...run,
      });
    }
  }
  if (!job.over) return fits;
  const { overGround } = await import("../fit/over_ground.ts"), { solveSettings } = await import("./bases.ts");
  const [permittivity, conductivity] = job.over;
  return await overGround(fits, { permittivity, conductivity }, { ...solveSettings(job), ...run });
}

export function isFit(result: Radiator): result is Reconstruction {
  return "basis" in result;
}

export function isTransform(result: Radiator): result is Transformation {
  return "estimate" in result && !isFit(result);
}

/** The fit or the transform with the greatest estimated error. */
export function leastCertain<Result extends Reconstruction | Transformation>(results: Result[]): Result {
  return results.reduce((a, b) => b.estimate.total > a.estimate.total ? b : a);
}
