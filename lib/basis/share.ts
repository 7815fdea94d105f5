/** A solve's right-hand sides, taken a block at a time so that each can be kept, or left to another job. */
import { evenRuns } from "../common/runs.ts";
import type { Svd } from "../linalg/decompose.ts";
import type { Scatterer } from "../scatter/scatterer.ts";
import type { Checkpoint } from "./checkpoint.ts";

/** Which of them a run solves for. With "kept" it solves for none, and the checkpoint must hold them all. */
export type Share = "all" | "none" | "kept" | { index: number; parts: number };

/** The most in one block. Those of a block share their work far from the boxes. */
const BLOCK = 256;

/** The error that a column's solve may leave: this share of the weakest singular value, and at most that of the strongest. */
const ALLOWED = { ofWeakest: 0.1, ofStrongest: 1e-4 };

/** The relative residual that each singular vector may keep. It counts by its singular value, so a weak one may keep more. */
export function allowedResiduals({ u, values }: Svd): Float64Array {
  const error = Math.min(ALLOWED.ofWeakest * values[u.cols - 1], ALLOWED.ofStrongest * values[0]);
  return values.subarray(0, u.cols).map((value) => error / value);
}

/** Overwrites `fields.u` with its currents, as far as the checkpoint holds them or they are in the share. */
export async function induceShare(
  scatterer: Scatterer,
  fields: Svd,
  checkpoint: Checkpoint,
  share: Share,
): Promise<void> {
  if (share === "none") return;
  const solved = await checkpoint.restoreCurrents(fields), { cols } = fields.u;
  const { index, parts } = typeof share === "object" ? share : { index: 0, parts: 1 };
  const wanted = [...solved.keys()].filter((column) => !solved[column] && Math.floor(column * parts / cols) === index);
  if (share === "kept" && wanted.length > 0) throw new Error("A part's currents are missing or damaged.");

  for (const run of Map.groupBy(wanted, (column, i) => column - i).values()) {
    for (const [start, count] of evenRuns(run.length, BLOCK)) {
      const first = run[start];
      await scatterer.induce(fields.u.columnRange(first, count), allowedResiduals(fields).subarray(first));
      await checkpoint.saveCurrents(fields, first, count);
    }
  }
}
