import type { Model } from "../geometry/model.ts";
import type { SolverPlan } from "./options.ts";

export interface Workload {
  incident: number;
  solved: number;
}

export function peakMemory({ platform }: Model, workload: Workload, plan: Pick<SolverPlan, "solver">): number {
  const n = platform?.rwg.count ?? 0;
  return 4e8 + 8 * n * Math.max(workload.incident, plan.solver === "dense" ? n : 8000);
}
