/** The work that the fast solver gives to a crew. */
import type { Strided } from "../../../ffi/call.ts";
import { CrewJob, type Trade } from "../../linalg/crew.ts";
import { factorLu } from "../../linalg/factor.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { type Step, Steps, type Workspace } from "../multipole/steps.ts";
import { multiplyBlocks, transposeVectors } from "./block_tasks.ts";

const passWaves: Trade<Workspace, Step> = (workspace) => {
  const steps = new Steps(workspace);
  return (step) => steps.tasks(step);
};

/** Overwrites each B with A⁻ᵀ·B. */
const solveTransposed: Trade<null, { a: Strided; b: Strided }[]> = () => (systems) =>
  systems.map(({ a, b }) => async () => {
    using transposed = Matrix.over(a).transpose();
    await (await factorLu(transposed)).solve(Matrix.over(b));
  });

export const TRADES = { multiplyBlocks, transposeVectors, passWaves, solveTransposed };

type DataOf<Name extends keyof typeof TRADES> = Parameters<typeof TRADES[Name]>[0];

/** A job of one of those trades. */
export type Job<Name extends keyof typeof TRADES> = CrewJob<
  DataOf<Name>,
  Parameters<ReturnType<typeof TRADES[Name]>>[0]
>;

export function hire<Name extends keyof typeof TRADES>(trade: Name, data: DataOf<Name>): Job<Name> {
  return new CrewJob(new URL("./crew_worker.ts", import.meta.url), trade, data);
}
